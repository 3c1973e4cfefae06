/* Each allocation fails in turn, alone or with all that follow it. Small arrays share an
 * allocation, except under the address sanitizer, where the sweep reaches every one of them. */
#include "solve/cases.h"
#include "support/heap.h"

/* Returns false once the solve needs fewer allocations than `first`. */
static bool solve_short_of_memory(const char *name, hsqpf_options options, int first, bool lasting)
{
    test_caller *caller = caller_new(fixture_named(name), options);
    heap_fail(first, lasting);
    int outcome = caller_solve(caller);
    bool failed = heap_failed();
    heap_fail(0, false);
    EXPECT(caller, outcome == HSQPF_OPTIMAL || (failed && outcome == HSQPF_OUT_OF_MEMORY),
           "allocation %d gave \"%s\"", first, caller->s.message);
    EXPECT(caller, options.keep || heap_held() == 0, "allocation %d left a leak", first);

    caller_expect(caller, HSQPF_OPTIMAL);
    caller_free(caller);
    REQUIRE(heap_held() == 0, "a release left a leak");
    return failed;
}

START_TEST(each_allocation_may_fail)
{
    for (unsigned way = 0; way < 2U * test_effort() && way < 8; way++) {
        hsqpf_options options = test_setups[_i];
        options.keep = way & 1U ? HSQPF_YES : HSQPF_DEFAULT;
        bool lasting = (way ^ way >> 1U) & 1U;
        int first = 1;
        while (
            solve_short_of_memory(way & 4U ? "dependent" : "restoration", options, first, lasting))
            first++;
        ck_assert_int_gt(first, 2); /* else the allocations do not come to heap.c */
    }
}
END_TEST

TCase *memory_fault_tests(void)
{
    TCase *tests = tcase_create("memory");
    tcase_add_loop_test(tests, each_allocation_may_fail, 0, test_setup_count);
    return tests;
}
