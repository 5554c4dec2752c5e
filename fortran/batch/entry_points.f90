!> Everything that Python calls. f2py reads this file alone, so its arguments are plain arrays,
!> states on the last axis. Each loop runs with the GIL released ("threadsafe").
module entry_points
   use decimal_text, only: byte
   use nbsir_base, only: dp
   implicit none (type, external)
   private

   public :: legacy, evaluate, mole_fractions, phases, saturation, km_working, pure_volumes, &
      decimals, constants

contains

   !> A 1977 routine, state by state, so that a batch gives the same bits as single calls.
   pure subroutine legacy(routine, n, given, t, x, answer, status)
      use nbsir_cell, only: lngd
      use nbsir_ecs, only: pdmix, pmix
      use nbsir_hard_sphere, only: roden
      use nbsir_rkm, only: fmkm
      !f2py threadsafe
      integer, intent(in) :: routine  !! 1 PDMIX, 2 PMIX, 3 RODEN, 4 FMKM, 5 LNGD
      integer, intent(in) :: n
      real(dp), intent(in) :: given(n)  !! pressure; density for PMIX; unused by FMKM
      real(dp), intent(in) :: t(n), x(8, n)
      real(dp), intent(out) :: answer(n)
      integer, intent(out) :: status(n)

      integer :: i, jpc

      do i = 1, n
         select case (routine)
         case (1)
            call pdmix(given(i), answer(i), t(i), x(:, i), status(i))
         case (2)
            call pmix(answer(i), given(i), t(i), x(:, i), status(i))
         case (3)
            call roden(given(i), t(i), x(:, i), answer(i), status(i))
         case (4)
            call fmkm(t(i), x(:, i), answer(i), status(i))
         case default
            call lngd(given(i), t(i), x(:6, i), answer(i), jpc, status(i))
         end select
      end do
   end subroutine legacy

   !> The everyday calculation; pipeline's type job explains the options.
   pure subroutine evaluate(kernel, options, limits, nv, volume_t, volume, nt, k_t, nm, k_mass, &
         k, columns, slots, n, amounts, t, p, density, molar_mass, pressure, status)
      use batch_base, only: lanes
      use bubble_kernel, only: default_cubic
      use pipeline, only: evaluate_block, job
      use table_kernel, only: set_tables
      !f2py threadsafe
      integer, intent(in) :: kernel, options, nv, nt, nm, columns, n
      real(dp), intent(in) :: limits(10, 2)
      real(dp), intent(in) :: volume_t(nv), volume(12, nv), k_t(nt), k_mass(nm), k(2, nm, nt)
      integer, intent(in) :: slots(columns)
      real(dp), intent(in) :: amounts(columns, n), t(n), p(n)
      real(dp), intent(inout) :: density(n), molar_mass(n), pressure(n)
      integer, intent(inout) :: status(n)

      type(job) :: task
      integer :: i, j

      task%kernel = kernel
      task%mass_basis = btest(options, 0)
      task%any_sum = btest(options, 1)
      task%pressure_given = btest(options, 2)
      task%needs_pressure = btest(options, 3)
      task%wants_pressure = btest(options, 4)
      task%wants_molar_mass = btest(options, 5)
      task%validated = limits(:, 1)
      task%calculable = limits(:, 2)
      call set_tables(volume_t, volume, k_t, k_mass, k, task%tables)
      task%bubble_eos = default_cubic()
      do i = 1, n, lanes
         j = min(i + lanes - 1, n)
         call evaluate_block(task, amounts(:, i:j), slots, t(i:j), p(i:j), density(i:j), &
            molar_mass(i:j), pressure(i:j), status(i:j))
      end do
   end subroutine evaluate

   !> The sum rules alone.
   pure subroutine mole_fractions(options, columns, slots, n, amounts, x, status)
      use batch_base, only: lanes, n_all, n_slots
      use screening, only: to_mole_fractions
      !f2py threadsafe
      integer, intent(in) :: options, columns, n
      integer, intent(in) :: slots(columns)
      real(dp), intent(in) :: amounts(columns, n)
      real(dp), intent(out) :: x(12, n)
      integer, intent(out) :: status(n)

      real(dp) :: block_x(lanes, n_slots), molar_mass(lanes)
      integer :: block_status(lanes), i, j

      do i = 1, n, lanes
         j = min(i + lanes - 1, n)
         call to_mole_fractions(amounts(:, i:j), slots, btest(options, 0), btest(options, 1), &
            block_x, molar_mass, block_status)
         x(:, i:j) = transpose(block_x(:j - i + 1, :n_all))
         status(i:j) = block_status(:j - i + 1)
      end do
   end subroutine mole_fractions

   !> Single phases by a cubic equation; see cubic_solver.
   pure subroutine phases(equation, k, j, root, n, x, t, p, volume, packing, ln_phi)
      use cubic_solver, only: cubic, mixture_at, phase, solve_phase
      !f2py threadsafe
      integer, intent(in) :: equation, root, n
      real(dp), intent(in) :: k(12, 12), j, x(12, n), t(n), p(n)
      real(dp), intent(out) :: volume(n), packing(n), ln_phi(12, n)

      type(phase) :: state
      integer :: i

      do i = 1, n
         state = solve_phase(mixture_at(cubic(equation, k, j), t(i)), x(:, i), p(i), root)
         volume(i) = state%volume
         packing(i) = state%packing
         ln_phi(:, i) = state%ln_phi
      end do
   end subroutine phases

   !> Bubble or dew points; see saturation_solver. The answer is 0 where none was found.
   pure subroutine saturation(equation, k, j, bubble, find_t, n, z, given, answer, w)
      use batch_base, only: lanes, n_all, n_slots
      use bubble_kernel, only: bubble_pressures, default_cubic
      use cubic_solver, only: cubic
      use saturation_solver, only: saturation_point
      !f2py threadsafe
      integer, intent(in) :: equation, n
      logical, intent(in) :: bubble, find_t
      real(dp), intent(in) :: k(12, 12), j, z(12, n), given(n)
      real(dp), intent(out) :: answer(n), w(12, n)

      type(cubic) :: eos
      real(dp) :: x(lanes, n_slots), y(lanes, n_all), block_t(lanes), block_p(lanes), t, p
      logical :: found
      integer :: rows(lanes), i, l, m

      eos = default_cubic()
      if (bubble .and. .not. find_t .and. equation == eos%equation &
         .and. maxval(abs(k - eos%k)) + abs(j) <= 0) then
         do i = 1, n, lanes
            m = min(lanes, n - i + 1)
            rows = [(i - 1 + min(l, m), l = 1, lanes)]
            x(:, :n_all) = transpose(z(:, rows))
            block_t = given(rows)
            call bubble_pressures(eos, x, n_all, block_t, [(l <= m, l = 1, lanes)], block_p, y)
            answer(i:i + m - 1) = block_p(:m)
            w(:, i:i + m - 1) = transpose(y(:m, :))
         end do
      else
         eos = cubic(equation, k, j)
         do i = 1, n
            t = given(i)
            p = given(i)
            call saturation_point(eos, z(:, i), bubble, find_t, t, p, w(:, i), found)
            answer(i) = merge(merge(t, p, find_t), 0.0_dp, found)
         end do
      end if
   end subroutine saturation

   pure subroutine km_working(nv, volume_t, volume, nt, k_t, nm, k_mass, k, t, molar_mass, &
         volumes, k1_k2)
      use table_kernel, only: km_tables, set_tables, table_working
      integer, intent(in) :: nv, nt, nm
      real(dp), intent(in) :: volume_t(nv), volume(12, nv), k_t(nt), k_mass(nm), k(2, nm, nt)
      real(dp), intent(in) :: t, molar_mass
      real(dp), intent(out) :: volumes(12), k1_k2(2)

      type(km_tables) :: tables

      call set_tables(volume_t, volume, k_t, k_mass, k, tables)
      call table_working(tables, t, molar_mass, volumes, k1_k2)
   end subroutine km_working

   !> Pure liquid volumes in l/mol, for t up to methane's critical temperature.
   pure subroutine pure_volumes(n, t, volumes)
      use batch_base, only: pure_volumes_at
      integer, intent(in) :: n
      real(dp), intent(in) :: t(n)
      real(dp), intent(out) :: volumes(12, n)

      integer :: i

      do i = 1, n
         volumes(:, i) = pure_volumes_at(t(i))
      end do
   end subroutine pure_volumes

   pure subroutine decimals(length, text, mark, n, values)
      use decimal_text, only: read_decimals
      integer, intent(in) :: length, mark, n
      integer(byte), intent(in) :: text(length)
      real(dp), intent(out) :: values(n)

      call read_decimals(text, mark, values)
   end subroutine decimals

   !> The constants that Python also needs, so that each has one home.
   pure subroutine constants(masses, weights, k1, k2, k2_basis, critical, k_default, cubic_r)
      use batch_base, only: molar_masses
      use bubble_kernel, only: default_cubic
      use cubic_constants, only: omega, pc, r, tc
      use cubic_solver, only: cubic
      use nbsir_base, only: w
      use nbsir_rkm, only: k2_nitrogen, tm, tn
      real(dp), intent(out) :: masses(12), weights(8), k1(15, 10), k2(15, 10), k2_basis
      real(dp), intent(out) :: critical(12, 3), k_default(12, 12), cubic_r

      type(cubic) :: eos

      eos = default_cubic()
      masses = molar_masses
      weights = w
      k1 = tm
      k2 = tn
      k2_basis = k2_nitrogen
      critical = reshape([tc, pc, omega], [12, 3])
      k_default = eos%k
      cubic_r = r
   end subroutine constants

end module entry_points
