"""`lngdensity calc` on a long CSV file, beside a bare copy through Python's csv module.

The argument is the number of millions of rows.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# The child reports its own peak, which Linux resets when it starts.
CALC = """import sys
from lngdensity.cli import run
run(sys.argv[1:])
status = open("/proc/self/status").read() if sys.platform == "linux" else "VmHWM: nan"
print(status.split("VmHWM:")[1].split()[0])"""


def write_log(path, millions):
    from states import tank_readings

    import lngdensity as lng

    x, t, p = tank_readings(10**5)
    line = "2026-01-01 00:00:00,%06d," + "%.3f," * 8 + "%.2f,%.1f\n"
    block = "".join(line % (i, *100 * x[i], t[i] - 273.15, p[i] / 1e3) for i in range(len(t)))
    with path.open("w") as file:
        file.write(
            ",".join(["time", "run", *lng.COMPONENTS, "temperature_c", "pressure_kpa"]) + "\n"
        )
        file.writelines([block] * 10 * millions)


def main():
    millions = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.csv"), Path(folder, "out.csv")
        write_log(source, millions)

        start = time.perf_counter()
        with source.open(newline="") as read, target.open("w", newline="") as write:
            csv.writer(write).writerows(csv.reader(read))
        copy = time.perf_counter() - start

        start = time.perf_counter()
        peak = subprocess.check_output([sys.executable, "-c", CALC, "calc", source, "-o", target])
        calc = time.perf_counter() - start
    print(
        f"\ncalc on {millions} million rows: {calc:.1f} s, {calc / copy:.1f} times a bare copy;"
        f" peak memory {float(peak) / 1024:.0f} MB"
    )


if __name__ == "__main__":
    main()
