/* Works out which of the instrument's points its programs need, so that a plant with real I/O does
 * not have to bind the rest. It sees what recipes and logic name outright. What a program reaches
 * through a computed address, as BASIC always does, is for its owner to bind. */
#include "assembler/multipro/compiler.h"
#include "assembler/multipro/logic.h"

#include <string.h>

static void need_point(const multipro_compiler *compiler, uint32_t point) {
    compiler->ir->points.items[point].spare = false;
}

/* A reading comes from one point, which is then given twice, or from the probe's two. */
typedef struct reading_points {
    uint32_t first, second;
} reading_points;

static reading_points points_of(const multipro_compiler *compiler, uint32_t variable) {
    const reading_record *const readings = compiler->setup.readings;
    if (readings[variable].point != VM_NONE) {
        return (reading_points){readings[variable].point, readings[variable].point};
    }
    return (reading_points){readings[VARIABLE_IN_B].point,
                            readings[compiler->setup.probe_temperature].point};
}

static void need_reading(const multipro_compiler *compiler, uint32_t variable) {
    const reading_points inputs = points_of(compiler, variable);
    need_point(compiler, inputs.first);
    need_point(compiler, inputs.second);
}

static void mark_loop(const multipro_compiler *compiler, uint32_t loop) {
    const reading_points inputs = points_of(compiler, compiler->loops[loop].reading);
    image_point *const points = compiler->ir->points.items;
    const uint8_t bit = (uint8_t)(1U << loop);
    points[inputs.first].loops |= bit;
    points[inputs.second].loops |= bit;
    points[compiler->loops[loop].output].loops |= bit;
}

static void need_loop(const multipro_compiler *compiler, uint32_t loop, bool with_output) {
    if (loop != VM_NONE) {
        need_reading(compiler, compiler->loops[loop].reading);
    }
    if (loop != VM_NONE && with_output) {
        need_point(compiler, compiler->loops[loop].output);
    }
}

static void need_parameter(const multipro_compiler *compiler, uint32_t address, uint32_t bits) {
    for (uint32_t variable = 0; variable < VARIABLE_COUNT; variable++) {
        if (address == compiler->setup.readings[variable].parameter) {
            need_reading(compiler, variable);
        }
    }
    for (uint32_t loop = 0; loop < MULTIPRO_LOOPS; loop++) {
        if (address == compiler->loops[loop].setpoint ||
            address == compiler->loops[loop].output_parameter) {
            need_loop(compiler, loop, true);
        }
    }
    for (uint32_t event = 0; event < MULTIPRO_EVENTS; event++) {
        if (address == compiler->roles[ROLE_EVENTS + event / 16].parameter &&
            (bits >> event % 16 & 1) != 0) {
            need_point(compiler, compiler->instrument.first_event + event);
        }
    }
}

/* The bits of its destination that a step looks at or can change. */
static uint32_t bits_concerned(const step *now) {
    const uint32_t data = (uint32_t)now->source;
    if (now->source_is_parameter) {
        return UINT16_MAX;
    }
    return logic_shapes[now->opcode].source == FROM_BIT         ? 1U << data
           : now->opcode == LOGIC_OR || now->opcode == LOGIC_XR ? data
           : now->opcode == LOGIC_AN                            ? ~data
                                                                : UINT16_MAX;
}

static void survey_logic(const multipro_compiler *compiler, const step *now) {
    if (logic_shapes[now->opcode].destination == TO_PARAMETER) {
        need_parameter(compiler, now->destination, bits_concerned(now));
    }
    if (now->source_is_parameter) {
        need_parameter(compiler, (uint32_t)now->source, UINT16_MAX);
    } else if (now->opcode == LOGIC_AI) {
        need_point(compiler, compiler->instrument.first_external + (uint32_t)now->source);
    }
}

static void survey_recipe(const multipro_compiler *compiler, const step *now) {
    static const char inputs[] = "moY"; /* in the order of the variables */
    const char *const input = strchr(inputs, now->opcode);
    if (strchr("CcuP", now->opcode) != NULL || (now->opcode == 'L' && now[-1].opcode == 'S')) {
        need_loop(compiler, compiler->carbon_loop, now->opcode == 'C');
    } else if (strchr("HhU", now->opcode) != NULL && compiler->setup.redirection == 0) {
        need_loop(compiler, compiler->temperature_loop, now->opcode == 'H');
    } else if (input != NULL) {
        need_reading(compiler, (uint32_t)(input - inputs));
    } else if (now->opcode == 'E') {
        need_point(compiler, compiler->instrument.first_event + (uint32_t)now->value);
    }
}

void multipro_mark_spare_points(const multipro_compiler *compiler) {
    FOR_EACH (image_point, point, compiler->ir->points) {
        point->spare = true;
    }
    for (uint32_t loop = 0; loop < MULTIPRO_LOOPS; loop++) {
        mark_loop(compiler, loop);
    }
    const network_record *const network = &compiler->setup.network;
    for (uint32_t i = 0; i < network->controllers; i++) {
        const uint32_t first = network->first_controller + i * CONTROLLER_POINTS;
        need_point(compiler, first + CONTROLLER_SETPOINT);
        need_point(compiler, first + CONTROLLER_PROCESS);
    }
    for (uint32_t i = 0; i < compiler->output_count; i++) {
        need_point(compiler, compiler->outputs[i].point);
        need_parameter(compiler, compiler->outputs[i].parameter, UINT16_MAX);
    }
    for (uint32_t number = 0; number < ROUTINE_NUMBERS; number++) {
        const program *const code = compiler->programs[number];
        for (uint32_t i = 1; code != NULL && i <= MULTIPRO_STEPS; i++) {
            if (code->steps[i].present) {
                (number < MULTIPRO_RECIPE_BASE ? survey_logic : survey_recipe)(compiler,
                                                                               &code->steps[i]);
            }
        }
    }
}
