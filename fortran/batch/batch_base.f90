!> What the batch path shares: the block size, the components and the status bits.
module batch_base
   use, intrinsic :: iso_fortran_env, only: int64
   use nbsir_base, only: dp
   implicit none (type, external)
   private

   public :: pure_volumes_at, trace_volume

   !> States in a block. Short blocks are padded, so every state meets the same instructions
   !> and none depends on its neighbours.
   integer, parameter, public :: lanes = 32

   !> The eight components of 1977, then the traces, then two lumps that are split on entry.
   integer, parameter, public :: n_core = 8, n_all = 12, n_slots = 14
   integer, parameter, public :: neopentane = 9, n_hexane = 10, carbon_dioxide = 11, &
      oxygen = 12, butanes = 13, pentanes = 14

   !> kg/mol, from ISO 6976:2016. Every model's mass density uses these.
   real(dp), parameter, public :: molar_masses(n_all) = 1e-3_dp*[16.04246_dp, 30.06904_dp, &
      44.09562_dp, 58.1222_dp, 58.1222_dp, 28.0134_dp, 72.14878_dp, 72.14878_dp, 72.14878_dp, &
      86.17536_dp, 44.0095_dp, 31.9988_dp]

   real(dp), parameter, public :: atmosphere = 101325.0_dp
   real(dp), parameter, public :: not_a_number = transfer(int(z"7FF8000000000000", int64), 1.0_dp)

   ! The bits of lngdensity.Status. Warnings:
   integer, parameter, public :: normalized = 2**0, temperature_range = 2**1, &
      pressure_range = 2**2, composition_range = 2**3, much_trace = 2**4, &
      pentanes_estimated = 2**5, boiling = 2**6, phase_unchecked = 2**7, much_lump = 2**8
   ! Refusals:
   integer, parameter, public :: bad_fraction = 2**16, bad_sum = 2**17, bad_temperature = 2**18, &
      bad_pressure = 2**19, temperature_limit = 2**20, pressure_limit = 2**21, &
      composition_limit = 2**22, trace_limit = 2**23, lump_limit = 2**24, not_liquid = 2**25, &
      no_solution = 2**26
   integer, parameter, public :: first_refusal = bad_fraction

   real(dp), parameter :: trace_t(3) = [103.15_dp, 113.15_dp, 123.15_dp]

   !> Liquid volumes at trace_t, l/mol. Neopentane's is an ESTIMATE by Rackett's equation, with
   !> Tc = 433.74 K, Pc = 3196 kPa and Z_RA = 0.2756. The rest are second-hand, from an
   !> instrument vendor's table.
   real(dp), parameter :: trace_v(3, neopentane:oxygen) = reshape([ &
      8.314_dp*433.74_dp/3196*0.2756_dp**(1 + (1 - trace_t/433.74_dp)**(2.0_dp/7)), &
      0.10380_dp, 0.10489_dp, 0.10602_dp, &
      0.02640_dp, 0.02720_dp, 0.02795_dp, &
      0.02980_dp, 0.03151_dp, 0.03367_dp], [3, 4])

contains

   !> A trace component's liquid volume, l/mol: linear between and beyond the three points.
   elemental real(dp) function trace_volume(t, i)
      real(dp), intent(in) :: t
      integer, intent(in) :: i

      integer :: k

      k = merge(1, 2, t < trace_t(2))
      trace_volume = trace_v(k, i) &
         + (trace_v(k + 1, i) - trace_v(k, i))*(t - trace_t(k))/(trace_t(k + 1) - trace_t(k))
   end function trace_volume

   !> Every component's volume as Appendix D has it, and the traces', l/mol.
   pure function pure_volumes_at(t) result(v)
      use nbsir_base, only: nitrogen
      use nbsir_saturation, only: sat, satn2
      real(dp), intent(in) :: t
      real(dp) :: v(n_all)

      integer :: i

      do i = 1, n_all
         if (i == nitrogen) then
            v(i) = 1/satn2(t)
         else if (i <= n_core) then
            v(i) = 1/sat(t, i)
         else
            v(i) = trace_volume(t, i)
         end if
      end do
   end function pure_volumes_at

end module batch_base
