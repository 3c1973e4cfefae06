/* Formulas from text, with their first and second derivatives.
 *
 * A formula is made of numbers, pi, the variables x1, x2, ..., the operators + - * / ^, brackets,
 * and sqrt, exp, log, sin, cos and atan. An exponent holds no variable. */
#ifndef HSQPF_TEST_FORMULA_H
#define HSQPF_TEST_FORMULA_H

#include <stdbool.h>

typedef struct {
    char op;         /* '#' a number, 'x' a variable, an operator, or a function's letter */
    int left, right; /* the operands, or -1 */
    int first;       /* this node's subtree is the nodes from `first` to itself */
    int variable;    /* of an 'x' */
    bool constant;   /* the subtree holds no variable */
    double value;    /* at the latest point, as are the partial derivatives: */
    double l, r;     /* by the left and the right operand */
    double ll, lr, rr;
    double tangent, adjoint, adjoint_tangent;
} test_node;

/* Any number of formulas in n variables, each node after its operands. */
typedef struct {
    int n, count;
    test_node *nodes;
} test_tape;

/* Appends the formula at *text, moves *text past it, and returns its root. */
int tape_parse(test_tape *tape, const char **text);

/* Moves *text past blanks, and past `word` if that comes next. */
bool text_accept(const char **text, const char *word);

/* Sets every node's value and partial derivatives. */
void tape_evaluate(test_tape *tape, const double *x);

/* Sets every node's derivative along u, or along 0 if u is NULL. */
void tape_forward(test_tape *tape, const double *u);

/* For L = sum_k weights[k] * roots[k]: its gradient, and its Hessian times the direction of the
 * latest tape_forward(). Either result may be NULL. */
void tape_reverse(test_tape *tape, int count, const int *roots, const double *weights,
                  double *gradient, double *product);

/* Marks the variables (n) of a formula, and the pairs of variables (n*n) that any formula joins
 * nonlinearly. tape_is_linear() says whether one formula joins none. */
void tape_mark_variables(const test_tape *tape, int root, bool *used);
void tape_mark_pairs(const test_tape *tape, bool *joined);
bool tape_is_linear(const test_tape *tape, int root);

#endif
