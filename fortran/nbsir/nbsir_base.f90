!> What all routines of NBSIR 77-867 (McCarty, 1977) share: precision, component order and
!> the status codes that stand where the listings STOP or return 0 or 1E20.
module nbsir_base
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none (type, external)
   private

   integer, parameter, public :: dp = real64

   !> The order of X in Appendices B and D. Appendices C and E share the first six.
   integer, parameter, public :: methane = 1, ethane = 2, propane = 3, n_butane = 4, &
      isobutane = 5, nitrogen = 6, n_pentane = 7, isopentane = 8

   integer, parameter, public :: succeeded = 0
   integer, parameter, public :: not_converged = 1   !! an iteration reached its limit
   integer, parameter, public :: above_critical = 2  !! SAT or SATL has no liquid at this T
   integer, parameter, public :: no_methane = 3      !! FMKM needs methane
   integer, parameter, public :: unphysical = 4      !! a volume is not positive and finite

   !> Molecular weights, g/mol: W of Appendix B, Q of Appendix D.
   real(dp), parameter, public :: w(8) = [16.04303_dp, 30.07012_dp, 44.09721_dp, 58.1243_dp, &
      58.1243_dp, 28.0134_dp, 72.15139_dp, 72.15139_dp]

   !> A symmetric 8 x 8 table lists its 28 pairs as (1,2) ... (1,8), (2,3) ... (7,8), so that
   !> (i,j) with i < j is element pairs_before(i) + j - i.
   integer, parameter, public :: pairs_before(8) = [0, 7, 13, 18, 22, 25, 27, 28]

   public :: is_positive, symmetric

contains

   !> False for zero, negative numbers, infinity and NaN.
   elemental logical function is_positive(value)
      real(dp), intent(in) :: value

      is_positive = value > 0 .and. value <= huge(value)
   end function is_positive

   !> Element (i, j) of a table of pairs. Stands for the loops that mirror it on a
   !> listing's first call.
   pure real(dp) function symmetric(pairs, diagonal, i, j)
      real(dp), intent(in) :: pairs(28), diagonal
      integer, intent(in) :: i, j

      if (i == j) then
         symmetric = diagonal
      else
         symmetric = pairs(pairs_before(min(i, j)) + abs(i - j))
      end if
   end function symmetric

end module nbsir_base
