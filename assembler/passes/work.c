/* Finds the work that each spending jump charges.
 *
 * A place's depth is the fewest source commands that lead to it from its routine's start, by
 * forward paths. A jump charges the depth that it gives up: for a loop, the commands of its
 * shortest way round. A call charges the callee's shortest way to its return or to a spending jump
 * of its own. So a task is never charged for more commands than it ran, and never for none.
 */
#include "assembler/passes/passes.h"

#define UNREACHED UINT32_MAX

typedef struct survey {
    ir_program *ir;
    const uint32_t *labels;
    uint32_t *depths;   /* for each index of the code, on arriving there */
    bool *from_start;   /* otherwise its depth counts from some other entry */
    uint32_t *routines; /* for each index, its routine */
    uint32_t *shortest; /* for each routine, the least depth at which it returns or spends */
} survey;

static void reach(const survey *map, uint32_t index, uint32_t depth, bool from_start) {
    if (index < map->ir->code.count && depth < map->depths[index] &&
        (from_start || !map->from_start[index])) {
        map->depths[index] = depth;
        map->from_start[index] = from_start;
    }
}

static void spread(const survey *map, bool from_start) {
    for (uint32_t i = 0; i < map->ir->code.count; i++) {
        const ir_instruction *const instruction = &map->ir->code.items[i];
        const uint32_t depth = map->depths[i];
        if (depth == UNREACHED || map->from_start[i] != from_start) {
            continue;
        }
        if (falls_through(instruction)) {
            reach(map, i + 1, depth + (instruction->opcode == IR_COMMAND ? 1 : 0), from_start);
        }
        if (has_target(instruction) && !spends(instruction)) {
            reach(map, map->labels[instruction->target], depth, from_start);
        }
        if (instruction->recovery != VM_NONE) {
            reach(map, map->labels[instruction->recovery], depth, from_start);
        }
    }
}

/* An entry's labels are the same place, so they share its depth. */
static void enter(const survey *map, uint32_t index, bool from_start) {
    reach(map, index, 0, from_start);
    while (index > 0 && map->ir->code.items[--index].opcode == IR_LABEL) {
        reach(map, index, 0, from_start);
    }
}

static void measure_depths(const survey *map) {
    const ir_code *const code = &map->ir->code;
    uint32_t *const starts = ARENA_NEW(map->ir->memory, uint32_t, map->ir->routines.count);
    for (uint32_t i = 0, routine = 0; i < code->count; i++) {
        if (code->items[i].opcode == IR_ROUTINE) {
            routine = code->items[i].operands[0];
            map->shortest[routine] = UNREACHED;
        } else if (code->items[i].opcode == IR_ENTRY &&
                   (starts[routine] == 0 ||
                    code->items[i].step < code->items[starts[routine]].step)) {
            starts[routine] = i;
        }
        map->routines[i] = routine;
        map->depths[i] = UNREACHED;
        if (code->items[i].opcode == IR_ENTRY && map->ir->routines.items[routine].is_open) {
            enter(map, i, true);
        }
    }
    for (uint32_t routine = 0; routine < map->ir->routines.count; routine++) {
        enter(map, starts[routine], true);
    }
    spread(map, true);
    for (uint32_t i = 0; i < code->count; i++) {
        if (code->items[i].opcode == IR_ENTRY) {
            enter(map, i, false);
        }
    }
    spread(map, false);
}

static uint32_t work_of(const survey *map, uint32_t index) {
    const ir_instruction *const jump = &map->ir->code.items[index];
    const uint32_t target = map->labels[jump->target];
    const bool call = jump->opcode == OP_CALL;
    const uint32_t end = call ? map->shortest[map->routines[target]] : map->depths[index];
    const bool comparable = map->from_start[target] || (!call && !map->from_start[index]);
    if (end == UNREACHED || !comparable || end <= map->depths[target]) {
        return 1;
    }
    const uint32_t work = end - map->depths[target];
    return work < UINT16_MAX ? work : UINT16_MAX;
}

void charge_work(ir_program *ir) {
    const survey map = {
        .ir = ir,
        .labels = find_labels(ir),
        .depths = ARENA_NEW(ir->memory, uint32_t, ir->code.count),
        .from_start = ARENA_NEW(ir->memory, bool, ir->code.count),
        .routines = ARENA_NEW(ir->memory, uint32_t, ir->code.count),
        .shortest = ARENA_NEW(ir->memory, uint32_t, ir->routines.count),
    };
    measure_depths(&map);
    for (uint32_t i = 0; i < ir->code.count; i++) {
        uint32_t *const shortest = &map.shortest[map.routines[i]];
        const uint8_t opcode = ir->code.items[i].opcode;
        if ((opcode == OP_RETURN || opcode == OP_SPEND) && map.from_start[i] &&
            map.depths[i] < *shortest) {
            *shortest = map.depths[i];
        }
    }
    for (uint32_t i = 0; i < ir->code.count; i++) {
        ir_instruction *const instruction = &ir->code.items[i];
        if (spends(instruction)) {
            instruction->operands[kind_of(instruction, 0) == KIND_WORK ? 0 : 1] = work_of(&map, i);
        } else if (instruction->opcode == IR_COMMAND) {
            instruction->opcode = IR_DELETED;
        }
    }
    compact(ir);
}
