!> The extended corresponding states method: section 2 (equations 1-10) and Appendix B.
!>
!> The mixture at (P, T) is mapped on methane at (P HX/FX, T/FX). HX and FX depend, through
!> the shape factors THETA and PHI, on the reference state, so the mapping is iterated.
!>
!> Departures from the listing:
!> - MIX DATA is the constants below, with methane (IBASE = 1) as the reference fluid.
!> - ENTRY PMIX is its own subroutine; the loop that it shares with PDMIX is map_to_methane.
!> - Only the diagonals of THETA, PHI, F and H were used, so they are vectors.
!> - PRINT and STOP are status codes, and so is a reference temperature beyond SATL's limit.
module nbsir_ecs
   use nbsir_base, only: above_critical, dp, is_positive, not_converged, succeeded, symmetric, &
      unphysical
   use nbsir_mbwr, only: data_ch4, findm, press
   use nbsir_saturation, only: satl, satl_limit
   implicit none (type, external)
   private

   public :: pdmix, pmix

   !> Critical pressure (atm), temperature (K) and volume (cm3/mol), and w of equation 5.
   real(dp), parameter :: pc(8) = [45.356_dp, 47.96757_dp, 41.89008_dp, 37.79462_dp, &
      36.40758_dp, 33.10393_dp, 33.37_dp, 31.57_dp]
   real(dp), parameter, public :: tc(8) = [190.555_dp, 305.5_dp, 370.0_dp, 425.0_dp, 408.1_dp, &
      126.2_dp, 469.6_dp, 460.39_dp]
   real(dp), parameter, public :: vc(8) = [98.522_dp, 146.2_dp, 200.0_dp, 251.62_dp, 263.0_dp, &
      89.827_dp, 304.0_dp, 306.0_dp]
   real(dp), parameter, public :: ac(8) = [0.0109_dp, 0.110427_dp, 0.154837_dp, 0.176372_dp, &
      0.150115_dp, 0.0291791_dp, 0.234320_dp, 0.288886_dp]
   real(dp), parameter :: r = 82.05606_dp
   real(dp), parameter, public :: zc(8) = pc*vc/tc/r

   !> a1 ... a5 of equation 5, then b1 ... b4 of equation 6.
   real(dp), parameter, public :: cf(9) = [-0.109495_dp, 0.919454_dp, -4.01525_dp, -4.14192_dp, &
      0.444850_dp, 0.356808_dp, 1.02619_dp, 0.893323_dp, 0.761533_dp]

   !> eta of equation 10, for the pairs (1,2) ... (7,8).
   real(dp), parameter, public :: ata(28) = [ &
      1.00514_dp, 1.01922_dp, 1.04454_dp, 1.04931_dp, 1.01009_dp, 1.04_dp, 1.04_dp, &
      1.00599_dp, 1.01616_dp, 1.02369_dp, 1.02127_dp, 1.02_dp, 1.02_dp, &
      1.00172_dp, 1.01140_dp, 1.04606_dp, 1.01_dp, 1.01_dp, &
      0.997114_dp, 1.13889_dp, 1.0_dp, 1.0_dp, &
      1.13889_dp, 1.0_dp, 1.0_dp, &
      1.0_dp, 1.0_dp, &
      1.0_dp]

   !> xi of equation 9.
   real(dp), parameter, public :: zata(28) = [ &
      1.01127_dp, 0.988608_dp, 0.987281_dp, 0.979315_dp, 0.953430_dp, 0.95_dp, 0.95_dp, &
      0.999951_dp, 0.972223_dp, 0.998886_dp, 0.939622_dp, 0.99_dp, 0.99_dp, &
      0.985547_dp, 1.03099_dp, 0.912209_dp, 0.99_dp, 0.99_dp, &
      0.976416_dp, 0.857310_dp, 0.99_dp, 0.99_dp, &
      0.857310_dp, 0.99_dp, 0.99_dp, &
      0.99_dp, 0.99_dp, &
      1.0_dp]

   !> The reduced volume in the shape factors is held between these.
   real(dp), parameter, public :: vr_min = 0.5_dp, vr_max = 2.0_dp

   !> A smaller fraction is dropped, and the rest are not renormalised.
   real(dp), parameter :: cut_off = 0.0001_dp
   real(dp), parameter :: tolerance = 0.001_dp

contains

   !> Appendix B, PDMIX: density from pressure.
   pure subroutine pdmix(p, d, t, x, status)
      real(dp), intent(in) :: p     !! atm
      real(dp), intent(out) :: d    !! mol/l
      real(dp), intent(in) :: t     !! K
      real(dp), intent(in) :: x(8)  !! mole fractions
      integer, intent(out) :: status

      real(dp) :: den, fx, hx

      call map_to_methane(.false., p, t, x, den, fx, hx, status)
      d = den/hx
   end subroutine pdmix

   !> Appendix B, entry PMIX: pressure from density.
   pure subroutine pmix(p, d, t, x, status)
      real(dp), intent(out) :: p    !! atm
      real(dp), intent(in) :: d     !! mol/l
      real(dp), intent(in) :: t     !! K
      real(dp), intent(in) :: x(8)  !! mole fractions
      integer, intent(out) :: status

      real(dp) :: den, fx, hx

      call map_to_methane(.true., d, t, x, den, fx, hx, status)
      p = press(data_ch4, den, t/fx)*fx/hx
      if (status == succeeded .and. .not. abs(p) <= huge(p)) status = unphysical
   end subroutine pmix

   !> The listing's loop DO 30.
   pure subroutine map_to_methane(density_given, given, t, x, den, fx, hx, status)
      logical, intent(in) :: density_given  !! the listing's IP = 1
      real(dp), intent(in) :: given         !! the mixture's density or pressure
      real(dp), intent(in) :: t, x(8)
      real(dp), intent(out) :: den          !! methane's density in the corresponding state
      real(dp), intent(out) :: fx, hx
      integer, intent(out) :: status

      real(dp) :: f(8), h(8), theta(8), phi(8), fh(8), hh(8), th(8), ph(8), tro, vr, tr
      logical :: kept(8)
      integer :: i, j

      kept = x >= cut_off
      f = 1
      h = 1
      theta = 1
      phi = 1
      den = 0
      do j = 1, 30
         fh = f
         hh = h
         where (kept)
            f = tc/tc(1)*theta  ! equation 3
            h = vc/vc(1)*phi    ! equation 4
         end where
         call combine(x, kept, f, h, fx, hx)

         tro = t/fx
         if (density_given) then
            den = given*hx
            status = merge(succeeded, unphysical, is_positive(den))
         else if (tro > satl_limit) then
            status = above_critical
         else
            call findm(data_ch4, given*hx/fx, tro, satl(tro)*1000 + 1, den, status)
         end if
         if (status /= succeeded) return

         th = theta
         ph = phi
         do i = 1, 8
            if (.not. kept(i)) cycle
            vr = min(max(1000/den*phi(i)/vc(1), vr_min), vr_max)
            tr = tro*theta(i)/tc(1)
            ! Equations 5 and 6.
            theta(i) = 1 + (ac(i) - ac(1)) &
               *(cf(1) - cf(2)*log(tr) + (cf(3) - cf(4)/tr)*(vr - cf(5)))
            phi(i) = (1 + (ac(i) - ac(1))*(cf(6)*(vr - cf(7)) - cf(8)*(vr - cf(9))*log(tr))) &
               *zc(1)/zc(i)
         end do
         if (all(settled(fh, f) .and. settled(hh, h) &
            .and. settled(th, theta) .and. settled(ph, phi))) return
      end do
      status = not_converged
   end subroutine map_to_methane

   !> The listing's loop DO 11: the combining rules, equations 7-10.
   pure subroutine combine(x, kept, f, h, fx, hx)
      real(dp), intent(in) :: x(8), f(8), h(8)
      logical, intent(in) :: kept(8)
      real(dp), intent(out) :: fx, hx

      real(dp) :: root_h(8), fab, hab, fxhx
      integer :: ia, ib

      root_h = h**(1.0_dp/3)
      hx = 0
      fxhx = 0
      do ia = 1, 8
         do ib = 1, 8
            if (.not. (kept(ia) .and. kept(ib))) cycle
            fab = symmetric(zata, 1.0_dp, ia, ib)*sqrt(f(ia)*f(ib))
            hab = symmetric(ata, 1.0_dp, ia, ib)*(0.5_dp*root_h(ia) + 0.5_dp*root_h(ib))**3
            hx = hx + x(ia)*x(ib)*hab
            fxhx = fxhx + x(ia)*x(ib)*hab*fab
         end do
      end do
      fx = fxhx/hx
   end subroutine combine

   elemental logical function settled(old, new)
      real(dp), intent(in) :: old, new

      settled = abs((old - new)/new) <= tolerance
   end function settled

end module nbsir_ecs
