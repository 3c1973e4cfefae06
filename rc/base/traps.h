/* The host may trap floating-point exceptions, or report those that were raised. Between these two
 * calls none traps, and afterwards the host's flags are as they were. */
#ifndef HSQPF_BASE_TRAPS_H
#define HSQPF_BASE_TRAPS_H

#include <fenv.h>

#if defined(__x86_64__) && defined(__SSE2_MATH__)
#include <xmmintrin.h>

/* <fenv.h> also saves the x87 unit, which takes as long as a small request. Doubles do not use it,
 * so that is needed only where the host traps. */
typedef struct {
    unsigned control;
    fenv_t whole;
} hsqpf_traps;

static inline void hsqpf_hold_traps(hsqpf_traps *host)
{
    host->control = _mm_getcsr();
    if (~host->control & _MM_MASK_MASK)
        (void)feholdexcept(&host->whole);
}

static inline void hsqpf_restore_traps(const hsqpf_traps *host)
{
    if (~host->control & _MM_MASK_MASK)
        (void)fesetenv(&host->whole);
    else if (_mm_getcsr() != host->control)
        _mm_setcsr(host->control);
}

#else

typedef fenv_t hsqpf_traps;

static inline void hsqpf_hold_traps(hsqpf_traps *host)
{
    (void)feholdexcept(host);
}

static inline void hsqpf_restore_traps(const hsqpf_traps *host)
{
    (void)fesetenv(host);
}

#endif
#endif
