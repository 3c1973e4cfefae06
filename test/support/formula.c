/* Recursive descent onto a tape. Products with the Hessian are the forward mode of automatic
 * differentiation applied to the reverse mode. */
#include "support/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/suite.h"

static const struct {
    const char *name;
    char op;
} functions[] = {{"sqrt", 'q'}, {"exp", 'e'}, {"log", 'l'},
                 {"sin", 's'},  {"cos", 'c'}, {"atan", 'a'}};

static void set_unary(test_node *node, double value, double slope, double curvature)
{
    node->value = value;
    node->l = slope;
    node->ll = curvature;
}

static void set_binary(test_node *node, double value, double l, double r)
{
    node->value = value;
    node->l = l;
    node->r = r;
}

/* A factor of zero removes a term, even an infinite one. */
static double times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static void evaluate_node(const test_tape *tape, test_node *node)
{
    double a = tape->nodes[node->left].value;
    double b = node->right < 0 ? 0 : tape->nodes[node->right].value;
    switch (node->op) {
    case '+':
        set_binary(node, a + b, 1, 1);
        break;
    case '-':
        set_binary(node, a - b, 1, -1);
        break;
    case '*':
        set_binary(node, a * b, b, a);
        node->lr = 1;
        break;
    case '/':
        set_binary(node, a / b, 1 / b, -a / (b * b));
        node->lr = -1 / (b * b);
        node->rr = 2 * a / (b * b * b);
        break;
    case '^':
        if (b == 2)
            set_unary(node, a * a, 2 * a, 2);
        else
            set_unary(node, pow(a, b), times(b, pow(a, b - 1)), times(b * (b - 1), pow(a, b - 2)));
        break;
    case '~':
        set_unary(node, -a, -1, 0);
        break;
    case 'q':
        set_unary(node, sqrt(a), 0.5 / sqrt(a), -0.25 / (a * sqrt(a)));
        break;
    case 'e':
        set_unary(node, exp(a), exp(a), exp(a));
        break;
    case 'l':
        set_unary(node, log(a), 1 / a, -1 / (a * a));
        break;
    case 's':
        set_unary(node, sin(a), cos(a), -sin(a));
        break;
    case 'c':
        set_unary(node, cos(a), -sin(a), -cos(a));
        break;
    default:
        set_unary(node, atan(a), 1 / (1 + a * a), -2 * a / ((1 + a * a) * (1 + a * a)));
    }
}

static int append(test_tape *tape, test_node node)
{
    if ((tape->count & (tape->count - 1)) == 0) {
        test_node *nodes = realloc(tape->nodes, (2 * (size_t)tape->count + 1) * sizeof node);
        REQUIRE(nodes, "no memory for a formula");
        tape->nodes = nodes;
    }
    node.first = node.left < 0 ? tape->count : tape->nodes[node.left].first;
    tape->nodes[tape->count] = node;
    return tape->count++;
}

static int append_number(test_tape *tape, double value)
{
    return append(
        tape, (test_node){.op = '#', .left = -1, .right = -1, .constant = true, .value = value});
}

static int append_operation(test_tape *tape, char op, int left, int right)
{
    test_node node = {.op = op, .left = left, .right = right};
    node.constant = tape->nodes[left].constant && (right < 0 || tape->nodes[right].constant);
    if (node.constant)
        evaluate_node(tape, &node);
    return append(tape, node);
}

bool text_accept(const char **text, const char *word)
{
    *text += strspn(*text, " ");
    if (strncmp(*text, word, strlen(word)) != 0)
        return false;
    *text += strlen(word);
    return true;
}

// NOLINTBEGIN(misc-no-recursion): formulas nest
static int parse_atom(test_tape *tape, const char **text)
{
    for (size_t k = 0; k < COUNT(functions); k++)
        if (text_accept(text, functions[k].name))
            return append_operation(tape, functions[k].op, parse_atom(tape, text), -1);
    if (text_accept(text, "(")) {
        int root = tape_parse(tape, text);
        REQUIRE(text_accept(text, ")"), "a bracket is missing at \"%.40s\"", *text);
        return root;
    }
    if (text_accept(text, "pi"))
        return append_number(tape, acos(-1));
    bool variable = text_accept(text, "x");
    char *end = NULL;
    double number = strtod(*text, &end);
    REQUIRE(end != *text, "a number is missing at \"%.40s\"", *text);
    *text = end;
    if (!variable)
        return append_number(tape, number);
    REQUIRE(number >= 1 && number <= tape->n, "there is no x%g", number);
    return append(tape,
                  (test_node){.op = 'x', .left = -1, .right = -1, .variable = (int)number - 1});
}

static int parse_power(test_tape *tape, const char **text)
{
    if (text_accept(text, "-"))
        return append_operation(tape, '~', parse_power(tape, text), -1);
    int base = parse_atom(tape, text);
    if (!text_accept(text, "^"))
        return base;
    int exponent = parse_power(tape, text);
    REQUIRE(tape->nodes[exponent].constant, "an exponent varies before \"%.40s\"", *text);
    return append_operation(tape, '^', base, exponent);
}

static int parse_product(test_tape *tape, const char **text)
{
    int root = parse_power(tape, text);
    while (text_accept(text, "*") || text_accept(text, "/")) {
        char op = (*text)[-1];
        root = append_operation(tape, op, root, parse_power(tape, text));
    }
    return root;
}

int tape_parse(test_tape *tape, const char **text)
{
    int root = parse_product(tape, text);
    while (text_accept(text, "+") || text_accept(text, "-")) {
        char op = (*text)[-1];
        root = append_operation(tape, op, root, parse_product(tape, text));
    }
    return root;
}
// NOLINTEND(misc-no-recursion)

void tape_evaluate(test_tape *tape, const double *x)
{
    for (test_node *node = tape->nodes; node < tape->nodes + tape->count; node++)
        if (node->op == 'x')
            node->value = x[node->variable];
        else if (!node->constant)
            evaluate_node(tape, node);
}

static double tangent_of(const test_tape *tape, int node)
{
    return node < 0 ? 0 : tape->nodes[node].tangent;
}

void tape_forward(test_tape *tape, const double *u)
{
    for (test_node *node = tape->nodes; node < tape->nodes + tape->count; node++)
        if (node->op == 'x')
            node->tangent = u ? u[node->variable] : 0;
        else
            node->tangent = times(node->l, tangent_of(tape, node->left)) +
                            times(node->r, tangent_of(tape, node->right));
}

/* Hands a node's adjoint to an operand, by whom its derivative is `slope` and changes at `rate`. */
static void pass_back(test_tape *tape, const test_node *node, int operand, double slope,
                      double rate)
{
    if (operand < 0)
        return;
    tape->nodes[operand].adjoint = times(node->adjoint, slope);
    tape->nodes[operand].adjoint_tangent =
        times(node->adjoint_tangent, slope) + times(node->adjoint, rate);
}

void tape_reverse(test_tape *tape, int count, const int *roots, const double *weights,
                  double *gradient, double *product)
{
    if (gradient)
        memset(gradient, 0, (size_t)tape->n * sizeof *gradient);
    if (product)
        memset(product, 0, (size_t)tape->n * sizeof *product);
    for (int k = 0; k < count; k++) {
        test_node *root = &tape->nodes[roots[k]];
        root->adjoint = weights[k];
        root->adjoint_tangent = 0;
        for (int at = roots[k]; weights[k] != 0 && at >= root->first; at--) {
            const test_node *node = &tape->nodes[at];
            double a = tangent_of(tape, node->left);
            double b = tangent_of(tape, node->right);
            pass_back(tape, node, node->left, node->l, times(node->ll, a) + times(node->lr, b));
            pass_back(tape, node, node->right, node->r, times(node->lr, a) + times(node->rr, b));
            if (node->op == 'x' && gradient)
                gradient[node->variable] += node->adjoint;
            if (node->op == 'x' && product)
                product[node->variable] += node->adjoint_tangent;
        }
    }
}

void tape_mark_variables(const test_tape *tape, int root, bool *used)
{
    for (int k = tape->nodes[root].first; k <= root; k++)
        if (tape->nodes[k].op == 'x')
            used[tape->nodes[k].variable] = true;
}

static bool bends(const test_tape *tape, const test_node *node)
{
    if (node->constant || strchr("x+-~", node->op))
        return false;
    if (node->op == '*')
        return !tape->nodes[node->left].constant && !tape->nodes[node->right].constant;
    return node->op != '/' || !tape->nodes[node->right].constant;
}

void tape_mark_pairs(const test_tape *tape, bool *joined)
{
    for (int root = 0; root < tape->count; root++) {
        if (!bends(tape, &tape->nodes[root]))
            continue;
        for (int k = tape->nodes[root].first; k < root; k++)
            if (tape->nodes[k].op == 'x')
                tape_mark_variables(tape, root, joined + (size_t)tape->nodes[k].variable * tape->n);
    }
}

bool tape_is_linear(const test_tape *tape, int root)
{
    for (int k = tape->nodes[root].first; k <= root; k++)
        if (bends(tape, &tape->nodes[k]))
            return false;
    return true;
}
