# Meson refuses absolute include directories inside the source tree, where .venv is; -I is allowed.
numpy_include = run_command(py, '-c', 'import numpy; print(numpy.get_include())',
  check: true).stdout().strip()
f2py_include = run_command(py, '-c', 'import numpy.f2py; print(numpy.f2py.get_include())',
  check: true).stdout().strip()
fortranobject = configure_file(input: f2py_include / 'fortranobject.c', output: 'fortranobject.c',
  copy: true)

nbsir = static_library('nbsir',
  files(
    'nbsir/nbsir_base.f90',
    'nbsir/nbsir_mbwr.f90',
    'nbsir/nbsir_saturation.f90',
    'nbsir/nbsir_ecs.f90',
    'nbsir/nbsir_hard_sphere.f90',
    'nbsir/nbsir_rkm.f90',
    'nbsir/nbsir_cell.f90',
  ),
  fortran_args: nbsir_flags,
  pic: true,
)

entry_points = files('batch/entry_points.f90')
batch_sources = entry_points + files(
  'batch/batch_base.f90',
  'batch/screening.f90',
  'batch/ecs_kernel.f90',
  'batch/table_kernel.f90',
  'batch/restored_kernels.f90',
  'batch/correlations.f90',
  'batch/cubic_constants.f90',
  'batch/cubic_equations.f90',
  'batch/cubic_solver.f90',
  'batch/saturation_solver.f90',
  'batch/bubble_kernel.f90',
  'batch/phase_check.f90',
  'batch/pipeline.f90',
  'batch/decimal_text.f90',
)

foreach build, cpu_flags : builds
  name = '_fortran_' + build
  batch = static_library('batch_' + build, batch_sources,
    fortran_args: batch_flags + cpu_flags + ['-fno-semantic-interposition'],
    link_with: nbsir,
    pic: true,
  )
  wrappers = custom_target(name + '_wrappers',
    input: entry_points + files('batch/f2py_kinds'),
    output: [name + 'module.c', name + '-f2pywrappers2.f90'],
    command: [py, '-m', 'numpy.f2py', '@INPUT0@', '-m', name, '--f2cmap', '@INPUT1@', '--lower',
      '--quiet', '--build-dir', '@OUTDIR@'],
  )
  py.extension_module(name, wrappers, fortranobject,
    c_args: ['-I' + numpy_include, '-I' + f2py_include],
    link_with: batch,
    link_language: 'fortran',
    install: true,
    subdir: 'lngdensity',
  )
endforeach
