/* The one way to wait for the caller.
 *
 * A step function returns a request (> 0), HSQPF_DONE, or an outcome (< 0) that ends it and its
 * parents. While a request is out, the whole chain of step functions returns; the next call walks
 * down the same chain, and each jumps to the AWAIT at which it left:
 *
 *     BEGIN(frame);
 *     for (frame->k = 0; frame->k < n; frame->k++)
 *         AWAIT(frame, 1, child(model, frame->u, frame->v));
 *     END(frame);
 *
 * - What outlives an AWAIT is a field of the frame. Locals are set above BEGIN, or die before the
 *   next AWAIT.
 * - The awaited call is made afresh on each resumption, so no frame keeps a pointer to its
 *   arguments, and they must come out the same each time.
 * - Resume points are numbered by hand, from 1 within a function, since checkpoints store them.
 * - An AWAIT cannot stand inside a switch. */
#ifndef HSQPF_BASE_AWAIT_H
#define HSQPF_BASE_AWAIT_H

typedef int hsqpf_status;

enum {
    HSQPF_DONE = 0,
    /* Never shown to the caller: a derivative at the iterate cannot be had. */
    HSQPF_DERIVATIVE_FAILED = -100
};

/* The frame of a step function that keeps nothing but a counter. */
typedef struct {
    int resume, k;
} hsqpf_frame;

#define BEGIN(frame)                                                                               \
    switch ((frame)->resume) {                                                                     \
    default:

#define RETURN(frame, status) return (frame)->resume = 0, (status)

#define END(frame)                                                                                 \
    }                                                                                              \
    RETURN(frame, HSQPF_DONE)

/* Waits for `call`, and leaves HSQPF_DONE or its outcome in the local `status`. */
#define CATCH(frame, point, status, call)                                                          \
    do {                                                                                           \
        (frame)->resume = (point);                                                                 \
        HSQPF_FALLTHROUGH;                                                                         \
    case (point):                                                                                  \
        (status) = (call);                                                                         \
        if ((status) > 0)                                                                          \
            return (status);                                                                       \
    } while (0)

/* Waits for `call`, and passes its outcome up. */
#define AWAIT(frame, point, call)                                                                  \
    do {                                                                                           \
        hsqpf_status awaited;                                                                      \
        CATCH(frame, point, awaited, call);                                                        \
        if (awaited < 0)                                                                           \
            RETURN(frame, awaited);                                                                \
    } while (0)

#if defined(__GNUC__)
#define HSQPF_FALLTHROUGH __attribute__((fallthrough))
#else
#define HSQPF_FALLTHROUGH ((void)0)
#endif

#endif
