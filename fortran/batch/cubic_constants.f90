!> Pure-fluid constants of the later methods: Tables A3 and A4 of Javanmardi, Nasrifar and
!> Moshfeghian, in this library's component order. The traces, which that paper lacks, have the
!> critical points of their reference equations of state, as the chemicals package lists them.
module cubic_constants
   use batch_base, only: n_all, n_core
   use nbsir_base, only: dp
   implicit none (type, external)
   private

   real(dp), parameter, public :: r = 8.314_dp  ! as in the paper's nomenclature

   real(dp), parameter, public :: tc(n_all) = [190.56_dp, 305.33_dp, 369.83_dp, 425.10_dp, &
      407.85_dp, 126.20_dp, 469.70_dp, 460.39_dp, 433.74_dp, 507.82_dp, 304.128_dp, 154.581_dp]
   real(dp), parameter, public :: pc(n_all) = 1e5_dp*[45.990_dp, 48.714_dp, 42.480_dp, &
      37.960_dp, 36.400_dp, 33.980_dp, 33.700_dp, 33.810_dp, 31.96_dp, 30.441_dp, 73.773_dp, &
      50.43_dp]
   real(dp), parameter, public :: omega(n_all) = [0.011_dp, 0.099_dp, 0.152_dp, 0.200_dp, &
      0.186_dp, 0.037_dp, 0.252_dp, 0.229_dp, 0.1961_dp, 0.300_dp, 0.2239_dp, 0.0222_dp]
   real(dp), parameter, public :: z_ra(n_all) = [0.2892_dp, 0.2807_dp, 0.2767_dp, 0.2732_dp, &
      0.2749_dp, 0.2895_dp, 0.2686_dp, 0.2720_dp, 0.2756_dp, 0.2635_dp, 0.2722_dp, 0.2905_dp]

   real(dp), parameter, public :: zc(n_core) = [0.289_dp, 0.285_dp, 0.277_dp, 0.274_dp, &
      0.283_dp, 0.291_dp, 0.269_dp, 0.268_dp]
   real(dp), parameter, public :: zc_star(n_core) = [0.3321_dp, 0.3281_dp, 0.3220_dp, 0.3239_dp, &
      0.3247_dp, 0.3350_dp, 0.3223_dp, 0.3245_dp]

   !> m3/mol. n-Butane's is printed as 0.250 l/mol; its Zc, Tc and Pc give 0.255, and so do the
   !> paper's Rackett and NML columns.
   real(dp), parameter, public :: vc(n_core) = 1e-3_dp*[0.0986_dp, 0.1455_dp, 0.2000_dp, &
      0.2550_dp, 0.2627_dp, 0.0910_dp, 0.3110_dp, 0.3083_dp]

   !> Soave's m, which the simplified NML correlation also uses.
   real(dp), parameter, public :: m_soave(n_all) = 0.480_dp + 1.574_dp*omega - 0.176_dp*omega**2

end module cubic_constants
