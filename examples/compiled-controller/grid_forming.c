/* A grid-forming inverter's firmware, behind the IEEE/CIGRE interface. Build it with
 *
 *     cc -O2 -shared -fPIC grid_forming.c -o grid_forming.so -lm
 *
 * The bridge is a voltage behind the filter. Its frequency droops with active power, and the bus's
 * voltage with reactive power. A current loop takes over only at the current limit. */

#include <complex.h>
#include <math.h>
#include <stddef.h>

#include "ieee_cigre.h"

#define COUNT(array) ((int32_t)(sizeof(array) / sizeof((array)[0])))
#define PERIOD 100e-6

static const double two_pi = 6.283185307179586;

/* Each struct has its members in the order of the table after it. */
struct Inputs {
    double v[3], i[3], p_ref, q_ref, v_ref;
};
static const struct CigrePort input_ports[] = {
    {"Va", "voltage of the bus, to ground", "kV", cigre_double, 1},
    {"Vb", "", "kV", cigre_double, 1},
    {"Vc", "", "kV", cigre_double, 1},
    {"Ia", "current out of the bridge", "kA", cigre_double, 1},
    {"Ib", "", "kA", cigre_double, 1},
    {"Ic", "", "kA", cigre_double, 1},
    {"Pref", "active power at the base frequency", "pu", cigre_double, 1},
    {"Qref", "reactive power at Vref", "pu", cigre_double, 1},
    {"Vref", "voltage at Qref", "pu", cigre_double, 1},
};

struct Outputs {
    double e[3], p, q, f;
    int32_t limiting;
};
static const struct CigrePort output_ports[] = {
    {"Ea", "voltage of the bridge", "kV", cigre_double, 1},
    {"Eb", "", "kV", cigre_double, 1},
    {"Ec", "", "kV", cigre_double, 1},
    {"P", "filtered active power", "pu", cigre_double, 1},
    {"Q", "filtered reactive power", "pu", cigre_double, 1},
    {"F", "frequency", "Hz", cigre_double, 1},
    {"Limiting", "1 at the current limit", "", cigre_int32, 1},
};

struct Parameters {
    double s_base, v_base, f_base, r, x, mp, mq, t_power, kv, r_damp, kc, i_max, e_max;
};
#define NUMBER(name, meaning, unit, fixed, initial, least, most) \
    { name, "", meaning, unit, cigre_double, fixed, {initial}, {least}, {most} }
static const struct CigreParameter parameters[] = {
    NUMBER("Sbase", "rating", "MVA", 1, 1, 1e-6, 1e6),
    NUMBER("Vbase", "rated voltage, line to line", "kV", 1, 0.69, 1e-3, 1e4),
    NUMBER("Fbase", "rated frequency", "Hz", 1, 60, 10, 400),
    NUMBER("R", "resistance of the filter", "pu", 1, 0.005, 0, 1),
    NUMBER("X", "reactance of the filter", "pu", 1, 0.15, 0.01, 1),
    NUMBER("Mp", "droop of frequency with active power", "pu", 0, 0.02, 0, 0.2),
    NUMBER("Mq", "droop of voltage with reactive power", "pu", 0, 0.05, 0, 0.5),
    NUMBER("Tpower", "time constant of the measured powers", "s", 0, 0.01, PERIOD, 10),
    NUMBER("Kv", "integral gain of the voltage loop", "1/s", 0, 20, 0, 1000),
    NUMBER("Rdamp", "resistance to quick changes of the current", "pu", 0, 0.1, 0, 1),
    NUMBER("Kc", "gain of the current loop", "pu", 0, 1, 0.01, 10),
    NUMBER("Imax", "current limit", "pu", 0, 1.2, 0.1, 10),
    NUMBER("Emax", "voltage limit of the bridge", "pu", 0, 1.25, 0.1, 10),
};

/* All that it remembers is in the simulator's memory. Vectors are in its own frame. */
struct States {
    double angle, emf, p, q;
    double complex v, slow_i;
    double quiet_time; /* since the current was last limited */
};

static const struct CigreModel model = {
    .interface_version = {2, 0, 0, 0},
    .name = "grid_forming",
    .version = "1.0",
    .description = "Droop control with a current limit",
    .period = PERIOD,
    .mode = cigre_emt,
    .input_count = COUNT(input_ports),
    .inputs = input_ports,
    .output_count = COUNT(output_ports),
    .outputs = output_ports,
    .parameter_count = COUNT(parameters),
    .parameters = parameters,
    .double_state_count = sizeof(struct States) / sizeof(double),
};

static const double t_voltage = 0.0004, t_slow_current = 0.02, t_quiet = 0.1;

static double peak_voltage(const struct Parameters* k) { return k->v_base * sqrt(2.0 / 3); }

static double peak_current(const struct Parameters* k) { return k->s_base / 1.5 / peak_voltage(k); }

static double complex space_vector(const double phases[3]) {
    return (2 * phases[0] - phases[1] - phases[2]) / 3 + I * (phases[1] - phases[2]) / sqrt(3);
}

static double complex turn(double angle) { return cos(angle) + I * sin(angle); }

static double length(double complex z) { return sqrt(creal(z * conj(z))); }

static double complex shortened(double complex z, double most) {
    return length(z) > most ? z * (most / length(z)) : z;
}

const struct CigreModel* Model_GetInfo(void) { return &model; }

int32_t Model_CheckParameters(struct CigreInstance* instance) {
    const struct Parameters* k = instance->parameters;
    if (k->kc * PERIOD < k->x / (two_pi * k->f_base)) return cigre_ok;
    instance->error = "the current loop is too quick for its period; lower Kc";
    return cigre_error;
}

/* It starts in step with a live bus, and brings a dead one up from zero. */
int32_t Model_Initialize(struct CigreInstance* instance) {
    const struct Inputs* in = instance->inputs;
    const double complex v = space_vector(in->v) / peak_voltage(instance->parameters);
    *(struct States*)instance->double_states =
        (struct States){.angle = carg(v), .emf = length(v), .v = length(v), .quiet_time = t_quiet};
    return cigre_ok;
}

int32_t Model_Outputs(struct CigreInstance* instance) {
    const struct Parameters* k = instance->parameters;
    const struct Inputs* in = instance->inputs;
    struct Outputs* out = instance->outputs;
    struct States* x = (struct States*)instance->double_states;

    const double complex to_frame = turn(-x->angle);
    const double complex v = space_vector(in->v) * to_frame / peak_voltage(k);
    const double complex i = space_vector(in->i) * to_frame / peak_current(k);
    x->v += PERIOD / t_voltage * (v - x->v);
    x->slow_i += PERIOD / t_slow_current * (i - x->slow_i);

    /* The current loop is asked for the current at which it would give the wanted voltage. */
    const double complex wanted_e = x->emf - k->r_damp * (i - x->slow_i);
    const double complex holding_e = x->v + (k->r + I * k->x) * i;
    const double complex wanted_i = i + (wanted_e - holding_e) / k->kc;
    const double complex i_ref = shortened(wanted_i, k->i_max);
    const double complex e = shortened(holding_e + k->kc * (i_ref - i), k->e_max);
    out->limiting = length(wanted_i) > k->i_max;

    /* The power that the limit withholds still counts, which keeps the angle from running away. */
    const double complex power = v * conj(i);
    const double withheld = creal(v * conj(wanted_i - i_ref)) * k->kc / k->x;
    x->p += PERIOD / k->t_power * (creal(power) - x->p);
    x->q += PERIOD / k->t_power * (cimag(power) - x->q);
    const double f = k->f_base * (1 + k->mp * (in->p_ref - x->p - withheld));
    const double v_error = in->v_ref + k->mq * (in->q_ref - x->q) - length(x->v);
    if (!out->limiting) x->emf = fmax(0, fmin(x->emf + PERIOD * k->kv * v_error, k->e_max));

    /* The outputs are held for a period, so they are those of its middle. */
    const double advance = two_pi * f * PERIOD;
    const double complex bridge = e * turn(x->angle + advance / 2) * peak_voltage(k);
    x->angle = remainder(x->angle + advance, two_pi);
    out->e[0] = creal(bridge);
    out->e[1] = -creal(bridge) / 2 + cimag(bridge) * sqrt(3) / 2;
    out->e[2] = -out->e[0] - out->e[1];
    out->p = x->p;
    out->q = x->q;
    out->f = f;

    const int was_quiet = x->quiet_time >= t_quiet;
    x->quiet_time = out->limiting ? 0 : x->quiet_time + PERIOD;
    if (was_quiet == (x->quiet_time >= t_quiet)) return cigre_ok;
    instance->message = was_quiet ? "the current is at its limit" : "the current is free again";
    return cigre_message;
}
