C     A fixed-form client, with implicit types, a common block and
C     jumps: the point of the unit disc that is nearest to (3, 4) is
C     (0.6, 0.8).
      PROGRAM LEGACY
      USE HSQPF
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      TYPE(HSQPF_SOLVER) S
      CHARACTER*80 CARD
      DIMENSION BL(3), BU(3), Y(3)
      COMMON /MODEL/ X(2), F, C(1)
      DATA BL /3*-1D20/, BU /1D20, 1D20, 1D0/
      DATA CARD /'JACOBIAN DIFFERENCES'/
      X(1) = 0
      X(2) = 0
      S%N = 2
      S%M = 1
      IF (HSQPF_READ_OPTIONS(S, CARD) .NE. 0) GO TO 20
   10 IREQ = HSQPF_RC(S, BL, BU, X, Y, F, C)
      IF (IREQ .NE. HSQPF_VALUES) GO TO 20
      CALL SIMUL
      GO TO 10
   20 WRITE (*, '(A)') HSQPF_MESSAGE(S)
      IF (S%STATUS .NE. HSQPF_OPTIMAL) STOP 1
      IF (ABS(X(1) - 0.6D0) + ABS(X(2) - 0.8D0) .GT. 1D-5) STOP 2
      END

      SUBROUTINE SIMUL
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      COMMON /MODEL/ X(2), F, C(1)
      F = (X(1) - 3)**2 + (X(2) - 4)**2
      C(1) = X(1)**2 + X(2)**2
      END
