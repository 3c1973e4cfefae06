#ifndef HSQPF_TEST_QP_ACTIVE_SET_H
#define HSQPF_TEST_QP_ACTIVE_SET_H

#include "qp/random_qp.h"
#include "support/suite.h"

TCase *factor_tests(void);
TCase *purpose_tests(void);
TCase *tiny_tests(void);

#endif
