!> Saturated liquid densities of the pure fluids, mol/l: SAT and SATN2 of Appendix D, SATL of
!> Appendix B. All have the form
!>
!>    D = A2 + A3 X**0.35 + A4 X + A5 X**(4/3) + A6 X**(5/3),   X = 1 - T/A1.
!>
!> Departures from the listings:
!> - Appendix C's SAT is illegible; Appendix D's serves both.
!> - Above A1 the listings return 1E20. Callers here test sat_limit or satl_limit first.
!> - A7 is zero for every fluid, and is left out.
module nbsir_saturation
   use nbsir_base, only: dp, nitrogen
   implicit none (type, external)
   private

   public :: sat, satl, satn2

   real(dp), parameter :: a(6, 8) = reshape([ &
      190.555_dp, 10.16_dp, 18.65812322_dp, 6.712030737_dp, -0.9472019702_dp, 0.0_dp, &
      305.33_dp, 6.86_dp, 12.55205121_dp, 13.43284373_dp, -19.00461066_dp, 11.07715985_dp, &
      369.82_dp, 5.0_dp, 8.684458671_dp, 18.04085714_dp, -29.46261356_dp, 16.43559114_dp, &
      425.16_dp, 3.92_dp, 7.286062567_dp, 11.96307859_dp, -19.87591962_dp, 11.60211932_dp, &
      408.13_dp, 3.8_dp, 7.657535400_dp, 8.145251293_dp, -13.10582462_dp, 8.145894091_dp, &
      126.2_dp, 11.21_dp, 19.39216835_dp, 26.01408462_dp, -39.49758791_dp, 23.32977312_dp, &
      469.6_dp, 3.285_dp, -0.0362004993_dp, 59.00202990_dp, -93.44193819_dp, 43.66780833_dp, &
      460.39_dp, 3.271_dp, 2.946310456_dp, 35.50770979_dp, -57.41242993_dp, 28.15898339_dp], &
      [6, 8])

   !> The reference fluid's curve: A of DATA CH4 in Appendix B.
   real(dp), parameter, public :: satl_a(6) = [190.555_dp, 10.23_dp, 18.404156472_dp, &
      7.3498921512_dp, -1.4313160833_dp, 0.0_dp]

   real(dp), parameter, public :: sat_limit(8) = a(1, :)
   real(dp), parameter, public :: satl_limit = satl_a(1)

contains

   pure real(dp) function curve(c, t)
      real(dp), intent(in) :: c(6), t

      real(dp) :: x

      x = 1 - t/c(1)
      curve = c(2) + c(3)*x**0.35_dp + c(4)*x + c(5)*x**(4.0_dp/3) + c(6)*x**(5.0_dp/3)
   end function curve

   !> Appendix D, SAT: fluid i at t <= sat_limit(i).
   pure real(dp) function sat(t, i)
      real(dp), intent(in) :: t
      integer, intent(in) :: i

      sat = curve(a(:, i), t)
   end function sat

   !> Appendix B, SATL: the reference fluid at t <= satl_limit, in mol/cm3 as listed.
   pure real(dp) function satl(t)
      real(dp), intent(in) :: t

      satl = curve(satl_a, t)/1000
   end function satl

   !> Appendix D, SATN2: nitrogen, continued along its tangent from 115 K.
   pure real(dp) function satn2(t)
      real(dp), intent(in) :: t

      if (t < 115) then
         satn2 = sat(t, nitrogen)
      else
         satn2 = sat(115.0_dp, nitrogen) &
            + (t - 115)*(sat(115.05_dp, nitrogen) - sat(114.95_dp, nitrogen))/0.1_dp
      end if
   end function satn2

end module nbsir_saturation
