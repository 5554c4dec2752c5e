!> The 32-term modified Benedict-Webb-Rubin equation of Appendices B and C: PROPS with its
!> entries PRESS and DPDD, FINDM, VPM, DATA CH4 and DATA N2. Units: atm, mol/l, K.
!>
!> Departures from the listings:
!> - DATA CH4 and DATA N2 overwrote one COMMON block; here each is a constant argument.
!> - Appendix C's copies of PROPS, FINDM and methane's G are illegible; Appendix B's serve.
!> - Nitrogen's G are those of Jacobsen et al. (NBS TN 648), which the scan resembles.
!> - Nitrogen's VP is a best reading with no second source.
module nbsir_mbwr
   use nbsir_base, only: dp, is_positive, not_converged, succeeded
   implicit none (type, external)
   private

   public :: press, dpdd, findm, vpm

   type, public :: mbwr_fluid
      real(dp) :: r      !! gas constant, l atm/(mol K)
      real(dp) :: gamma  !! coefficient of D**2 in the exponential
      real(dp) :: g(32)  !! coefficients of the equation of state
      real(dp) :: vp(9)  !! coefficients of the vapour pressure
   end type mbwr_fluid

   !> Methane as extended down to 43 K for section 2; not the fit published in 1974.
   type(mbwr_fluid), parameter, public :: data_ch4 = mbwr_fluid(0.08205616_dp, -0.0096_dp, [ &
      -0.187027997685e-01_dp, 0.103387108009e+01_dp, -0.155387625619e+02_dp, &
      0.772311478564e+03_dp, -0.377103300895e+05_dp, 0.846818843475e-03_dp, &
      -0.496415884529e+00_dp, 0.869909352414e+02_dp, -0.322821592493e+05_dp, &
      -0.395843026318e-04_dp, 0.266772318035e-01_dp, -0.304010057839e+01_dp, &
      0.191584507536e-03_dp, -0.195587933458e-03_dp, 0.607479967879e+01_dp, &
      -0.529609525984e-03_dp, 0.152264286004e-04_dp, -0.109952182842e-01_dp, &
      0.191395549929e-03_dp, 0.386470003746e+05_dp, -0.157930582612e+07_dp, &
      0.195270144401e+03_dp, 0.165996081629e+07_dp, 0.603051146711e+00_dp, &
      0.376485162808e+02_dp, 0.125593680622e-02_dp, -0.343570032513e+02_dp, &
      -0.540945094139e-05_dp, 0.185622284663e-02_dp, 0.770786979245e-08_dp, &
      -0.286868318650e-05_dp, 0.372376961647e-04_dp], &
      [4.77748580_dp, 1.76065363_dp, -0.56788894_dp, 1.32786231_dp, 1.5_dp, 0.1158993_dp, &
      90.68_dp, 190.555_dp, 0.0_dp])

   type(mbwr_fluid), parameter, public :: data_n2 = mbwr_fluid(0.0820539_dp, -0.0056_dp, [ &
      1.36224769272827e-03_dp, 1.07032469908591e-01_dp, -2.43900721871413e+00_dp, &
      3.41007449376470e+01_dp, -4.22374309466167e+03_dp, 1.05098600246494e-04_dp, &
      -1.12594826522081e-02_dp, 1.42600789270907e-04_dp, 1.84698501609007e+04_dp, &
      8.11140082588776e-08_dp, 2.33011645038006e-03_dp, -5.07752586350986e-01_dp, &
      4.85027881931214e-05_dp, -1.13656764115364e-03_dp, -7.07430273540575e-01_dp, &
      7.51706648852680e-05_dp, -1.11614119537424e-06_dp, 3.68796562233495e-04_dp, &
      -2.01317691347729e-06_dp, -1.69717444755949e+04_dp, -1.19719240044192e+05_dp, &
      -9.75218272038281e+01_dp, 5.54639713151823e+04_dp, -1.79920450443470e-01_dp, &
      -2.56582926077184e+00_dp, -4.13707715090789e-04_dp, -2.56245415300293e-01_dp, &
      -1.24222373740063e-07_dp, 1.03556535840165e-05_dp, -5.38699166558303e-10_dp, &
      -7.57415412839596e-09_dp, 5.85367172069521e-08_dp], &
      [5.1113192094_dp, 0.6482667539_dp, -0.15108730916_dp, 0.74028493342_dp, 1.5_dp, &
      0.123_dp, 63.15_dp, 126.26_dp, 0.0_dp])

   !> The power of D in B(1) ... B(32). From B(20) on, each term also carries exp(GAMMA D**2).
   integer, parameter :: power_of_d(32) = [2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 6, 6, 7, &
      8, 8, 9, 3, 3, 5, 5, 7, 7, 9, 9, 11, 11, 13, 13, 13]
   integer, parameter :: first_exponential = 20

contains

   !> The part of PROPS that both entries share: the powers of D, and T's factor in each B.
   pure subroutine props(d, t, d_to, t_factor)
      real(dp), intent(in) :: d, t
      real(dp), intent(out) :: d_to(13), t_factor(32)

      real(dp) :: t1, t2, t3, t4
      integer :: i

      d_to(1) = d
      do i = 2, 13
         d_to(i) = d_to(i - 1)*d
      end do
      t1 = 1/t
      t2 = t1/t
      t3 = t2/t
      t4 = t3/t
      t_factor = [t, sqrt(t), 1.0_dp, t1, t2, t, 1.0_dp, t1, t2, t, 1.0_dp, t1, 1.0_dp, t1, t2, &
         t1, t1, t2, t2, t2, t3, t2, t4, t2, t3, t2, t4, t2, t3, t2, t3, t4]
   end subroutine props

   !> Appendix B, entry PRESS: pressure at density d and temperature t.
   pure real(dp) function press(fluid, d, t)
      type(mbwr_fluid), intent(in) :: fluid
      real(dp), intent(in) :: d, t

      real(dp) :: d_to(13), b(32)

      call props(d, t, d_to, b)
      b = b*d_to(power_of_d)
      b(first_exponential:) = b(first_exponential:)*exp(fluid%gamma*d_to(2))
      press = sum(b*fluid%g) + fluid%r*d*t
   end function press

   !> Appendix B, entry DPDD: dP/dD at constant temperature.
   pure real(dp) function dpdd(fluid, d, t)
      type(mbwr_fluid), intent(in) :: fluid
      real(dp), intent(in) :: d, t

      real(dp) :: d_to(13), b(32), f, f1
      integer :: i, n

      call props(d, t, d_to, b)
      f = exp(fluid%gamma*d_to(2))
      f1 = 2*f*fluid%gamma*d
      do i = 1, 32
         n = power_of_d(i)
         if (i < first_exponential) then
            b(i) = b(i)*n*d_to(n - 1)
         else
            b(i) = b(i)*(n*f*d_to(n - 1) + f1*d_to(n))
         end if
      end do
      dpdd = sum(b*fluid%g) + fluid%r*t
   end function dpdd

   !> Appendix B, FINDM: density by at most 50 Newton steps, to 1E-7 in pressure or density.
   pure subroutine findm(fluid, p, t, start, d, status)
      type(mbwr_fluid), intent(in) :: fluid
      real(dp), intent(in) :: p, t
      real(dp), intent(in) :: start  !! first density tried
      real(dp), intent(out) :: d
      integer, intent(out) :: status  !! not_converged where the listing returns 0

      real(dp) :: p2, corr
      integer :: i

      d = start
      do i = 1, 50
         p2 = press(fluid, d, t)
         if (abs(p - p2) <= 1e-7_dp*p) exit
         corr = (p2 - p)/dpdd(fluid, d, t)
         if (abs(corr) <= 1e-7_dp*d) exit
         d = d - corr
      end do
      status = merge(succeeded, not_converged, i <= 50 .and. is_positive(d))
   end subroutine findm

   !> Appendix C, VPM: vapour pressure, for t up to the critical temperature VP(8).
   pure real(dp) function vpm(fluid, t)
      type(mbwr_fluid), intent(in) :: fluid
      real(dp), intent(in) :: t

      real(dp) :: x

      associate (vp => fluid%vp)
         x = (1 - vp(7)/t)/(1 - vp(7)/vp(8))
         vpm = vp(6)*exp(vp(1)*x + vp(2)*x**2 + vp(3)*x**3 + vp(9)*x**4 &
            + vp(4)*x*(1 - x)**vp(5))
      end associate
   end function vpm

end module nbsir_mbwr
