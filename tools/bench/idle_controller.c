/* A controller with an inverter's ports that does next to nothing, so that calling it is all the
 * cost. It makes the bridge follow the bus. */

#include "components/external/ieee_cigre.h"

#define NUMBER(name) \
    { #name, "", "", "", cigre_double }

static const struct CigrePort inputs[] = {{"V", "", "", cigre_double, 3},
                                          {"I", "", "", cigre_double, 3},
                                          {"Order", "", "", cigre_double, 3}};
static const struct CigrePort outputs[] = {{"E", "", "", cigre_double, 3},
                                           {"Status", "", "", cigre_double, 4}};
static const struct CigreParameter parameters[] = {NUMBER(a), NUMBER(b), NUMBER(c), NUMBER(d),
                                                   NUMBER(e), NUMBER(f), NUMBER(g), NUMBER(h),
                                                   NUMBER(i), NUMBER(j), NUMBER(k), NUMBER(l)};
static const struct CigreModel model = {.period = 50e-6,
                                        .input_count = 3,
                                        .inputs = inputs,
                                        .output_count = 2,
                                        .outputs = outputs,
                                        .parameter_count = 12,
                                        .parameters = parameters};

const struct CigreModel* Model_GetInfo(void) { return &model; }

int32_t Model_Outputs(struct CigreInstance* instance) {
    const double* v = instance->inputs;
    double* e = instance->outputs;
    for (int phase = 0; phase < 3; ++phase) e[phase] = v[phase];
    e[3] = instance->time; /* outputs that stand still would cost less */
    return cigre_ok;
}
