/* Lays out what a network adds to an instrument: its names, ports, temperature controllers, and the
 * catalogue of the programs that can be sent. */
#include "assembler/multipro/compiler.h"
#include "assembler/multipro/logic.h"
#include "loader/format.h"

void multipro_name_network(multipro_compiler *compiler) {
    if (compiler->setup.is_networked) {
        multipro_offer_name(compiler, "REDIRECT", NETWORK_REDIRECTION);
    }
    for (uint32_t channel = 1; channel <= compiler->setup.network.slaves; channel++) {
        multipro_offer_name(compiler, arena_format(compiler->ir->memory, "LINK%u", channel),
                            NETWORK_LINKS + channel);
    }
}

/* It covers what the instrument stores of each step, so names, comments and the program's number
 * make no difference. Instruments of different releases compare it: it must never change. */
static uint32_t digest_of(arena *memory, const program *code, bool is_recipe) {
    buffer text = {0};
    buffer_format(memory, &text, "%s\n", is_recipe ? "recipe" : "logic");
    for (uint32_t number = 1; number <= MULTIPRO_STEPS; number++) {
        const step *const now = &code->steps[number];
        if (now->present && is_recipe) {
            buffer_format(memory, &text, "%u %c %d\n", number, now->opcode, now->digits);
        } else if (now->present) {
            buffer_format(memory, &text, "%u %s %u %s%d\n", number,
                          logic_shapes[now->opcode].mnemonic, now->destination,
                          now->source_is_parameter ? "P" : "", now->source);
        }
    }
    const uint32_t digest = image_crc32(text.items, text.count);
    return digest != 0 ? digest : 1;
}

static uint32_t add_catalogue(const multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    char *const rows = ARENA_NEW(ir->memory, char, (size_t)ROUTINE_NUMBERS *CATALOGUE_ROW);
    uint32_t length = 0;
    for (uint32_t number = 0; number < ROUTINE_NUMBERS; number++) {
        if (compiler->programs[number] == NULL) {
            continue;
        }
        const uint64_t digest =
            digest_of(ir->memory, compiler->programs[number], number >= MULTIPRO_RECIPE_BASE);
        const uint64_t row = digest << 8 * CATALOGUE_DIGEST | number;
        for (uint32_t i = 0; i < CATALOGUE_ROW; i++) {
            rows[length++] = (char)(row >> 8 * i);
        }
    }
    return ir_text(ir, rows, length);
}

static void add_controller(multipro_compiler *compiler, uint32_t controller) {
    static const char *const names[CONTROLLER_POINTS] = {"setpoint", "temp", "out"};
    ir_program *const ir = compiler->ir;
    for (uint32_t i = 0; i < CONTROLLER_POINTS; i++) {
        const uint32_t point =
            ir_add_point(ir, i == CONTROLLER_SETPOINT ? DETENT_OUTPUT : DETENT_INPUT, DETENT_INT16);
        ir_add_tag(ir,
                   (ir_tag){arena_format(ir->memory, "H%u.%s", controller + 1, names[i]), TAG_POINT,
                            DETENT_INT16, point, 0, i == CONTROLLER_PROCESS ? TAG_HEADLINE : 0, 0});
    }
    compiler->is_live[network_controller_parameter(controller, COLUMN_SETPOINT)] = true;
}

void multipro_lay_out_network(multipro_compiler *compiler) {
    ir_program *const ir = compiler->ir;
    network_record *const network = &compiler->setup.network;
    if (!compiler->setup.is_networked) {
        return;
    }
    network->network_port = ir_add_port(ir, "network");
    network->host_port = ir_add_port(ir, "host");
    network->catalogue = add_catalogue(compiler);
    network->first_controller = network->controllers > 0 ? ir->points.count : VM_NONE;
    for (uint32_t controller = 0; controller < network->controllers; controller++) {
        add_controller(compiler, controller);
    }
    compiler->is_live[NETWORK_REDIRECTION] = true;
    ir_add_record(ir, ir->family->record_type_count - 1U, network);
}
