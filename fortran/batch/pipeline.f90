!> From raw amounts to a density and a status, one block at a time so that it all stays in cache:
!> screening, the phase check, then the model's kernel.
module pipeline
   use batch_base, only: carbon_dioxide, first_refusal, lanes, n_all, n_core, n_hexane, &
      n_slots, neopentane, no_solution, not_a_number, oxygen, pentanes_estimated, trace_volume
   use correlations, only: costald_volume, nml_volume, rackett_volume
   use cubic_solver, only: cubic, liquid_volume
   use ecs_kernel, only: ecs_volumes
   use nbsir_base, only: dp, isopentane, n_pentane
   use nbsir_saturation, only: sat
   use phase_check, only: check_liquid, find_saturation
   use restored_kernels, only: cell_volume, hard_sphere_volume
   use screening, only: check_range, check_state, n_limits, stand_in_for_refused, &
      to_mole_fractions
   use table_kernel, only: compression, km_tables, table_volumes
   implicit none (type, external)
   private

   public :: evaluate_block

   ! Python's KERNELS. A cubic equation's number is added to first_cubic.
   integer, parameter :: ecs = 1, hard_sphere = 2, cell = 3, tables = 4, compressed_tables = 5, &
      costald = 6, rackett = 7, nml = 8, snml = 9, first_cubic = 100

   !> What holds for every state of a call.
   type, public :: job
      integer :: kernel
      logical :: mass_basis, any_sum, pressure_given
      logical :: needs_pressure  !! the kernel reads the pressure
      logical :: wants_pressure  !! the caller does; if not, that output is left as it is
      logical :: wants_molar_mass
      real(dp) :: validated(n_limits), calculable(n_limits)
      type(km_tables) :: tables
      type(cubic) :: bubble_eos
   end type job

contains

   pure subroutine evaluate_block(task, amounts, slots, temperature, pressure, density, &
         molar_mass_out, pressure_out, status_out)
      type(job), intent(in) :: task
      real(dp), intent(in), contiguous :: amounts(:, :), temperature(:), pressure(:)
      integer, intent(in) :: slots(:)
      real(dp), intent(inout), contiguous :: density(:), molar_mass_out(:), pressure_out(:)
      integer, intent(out), contiguous :: status_out(:)

      real(dp) :: x(lanes, n_slots)
      real(dp), dimension(lanes) :: molar_mass, t, p, volume
      integer :: status(lanes), ignored(lanes), unsolved(lanes), n, used

      n = size(temperature)
      used = merge(n_all, n_core, any(slots > n_core))
      t = 110
      t(:n) = temperature
      p = 1  ! until the bubble pressure is known
      if (task%pressure_given) p(:n) = pressure

      call to_mole_fractions(amounts, slots, task%mass_basis, task%any_sum, x, molar_mass, status)
      call check_state(t, p, status)
      call check_range(x, molar_mass, t, p, task%validated, task%calculable, status)
      call stand_in_for_refused(status, x, t, p)

      if (task%pressure_given) then
         call check_liquid(task%bubble_eos, x, used, molar_mass, t, p, status)
      else if (task%needs_pressure) then
         call find_saturation(task%bubble_eos, x, used, t, p, status)
         call check_range(x, molar_mass, t, p, task%validated, task%calculable, status)
      else if (task%wants_pressure) then
         ! The density does not depend on it, so neither may the status.
         ignored = status
         call find_saturation(task%bubble_eos, x, used, t, p, ignored)
         p = merge(p, not_a_number, p > 0)
      end if
      call stand_in_for_refused(status, x, t, p)

      if (task%kernel == tables .or. task%kernel == compressed_tables) then
         call table_volumes(task%tables, x, used, molar_mass, t, volume)
         if (task%kernel == compressed_tables) volume = volume/compression(x, t, p)
      else if (used > n_core) then
         call volumes_with_traces(task%kernel, x, t, p, status, volume)
      else
         call core_volumes(task%kernel, x, t, p, status, volume)
      end if

      ! No liquid of these components lies outside 0.01 to 0.5 l/mol.
      unsolved = merge(0, no_solution, abs(volume - 2.55e-4_dp) < 2.45e-4_dp)
      status = merge(ior(status, unsolved), status, status < first_refusal)
      ! A refusal makes the warnings moot.
      status = merge(status, iand(status, -first_refusal), status < first_refusal)
      volume = merge(molar_mass/volume, not_a_number, status < first_refusal)
      density = volume(:n)
      status_out = status(:n)
      if (task%wants_molar_mass) then
         molar_mass_out = merge(molar_mass(:n), not_a_number, status_out < first_refusal)
      end if
      if (task%wants_pressure) pressure_out = merge(p(:n), not_a_number, status_out < first_refusal)
   end subroutine evaluate_block

   !> The trace rule. Each trace brings its own liquid volume. Neopentane mixes as isopentane
   !> does, and hexane as n-pentane; carbon dioxide and oxygen mix ideally.
   pure subroutine volumes_with_traces(kernel, x, t, p, status, volume)
      integer, intent(in) :: kernel
      real(dp), intent(in) :: x(lanes, n_slots), t(lanes), p(lanes)
      integer, intent(inout) :: status(lanes)
      real(dp), intent(out) :: volume(lanes)

      real(dp) :: core(lanes, n_core), share(lanes), added
      integer :: i, l

      core = x(:, :n_core)
      core(:, isopentane) = core(:, isopentane) + x(:, neopentane)
      core(:, n_pentane) = core(:, n_pentane) + x(:, n_hexane)
      share = 1 - x(:, carbon_dioxide) - x(:, oxygen)
      do i = 1, n_core
         core(:, i) = core(:, i)/share
      end do
      call core_volumes(kernel, core, t, p, status, volume)

      do l = 1, lanes
         if (volume(l) <= 0) cycle
         added = 0
         do i = neopentane, oxygen
            added = added + x(l, i)*trace_volume(t(l), i)
         end do
         if (x(l, neopentane) > 0) added = added - x(l, neopentane)/sat(t(l), isopentane)
         if (x(l, n_hexane) > 0) added = added - x(l, n_hexane)/sat(t(l), n_pentane)
         volume(l) = share(l)*volume(l) + 1e-3_dp*added
      end do
   end subroutine volumes_with_traces

   !> m3/mol of mixtures of the eight components; 0 where the model has no liquid solution.
   pure subroutine core_volumes(kernel, x, t, p, status, volume)
      integer, intent(in) :: kernel
      real(dp), intent(in) :: x(lanes, n_core), t(lanes), p(lanes)
      integer, intent(inout) :: status(lanes)
      real(dp), intent(out) :: volume(lanes)

      real(dp) :: z(n_core)
      integer :: l

      if (kernel == ecs) then
         call ecs_volumes(x, t, p, volume)
         return
      end if
      volume = 0
      do l = 1, lanes
         if (status(l) >= first_refusal) cycle
         z = x(l, :)
         select case (kernel)
         case (hard_sphere)
            volume(l) = hard_sphere_volume(z, t(l), p(l))
         case (cell)
            volume(l) = cell_volume(z, t(l), p(l))
            if (z(n_pentane) + z(isopentane) > 0) status(l) = ior(status(l), pentanes_estimated)
         case (costald)
            volume(l) = costald_volume(z, t(l))
         case (rackett)
            volume(l) = rackett_volume(z, t(l))
         case (nml, snml)
            volume(l) = nml_volume(z, t(l), kernel == snml)
         case default
            volume(l) = liquid_volume(kernel - first_cubic, z, t(l), p(l))
         end select
      end do
   end subroutine core_volumes

end module pipeline
