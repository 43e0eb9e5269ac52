/* Obeys and answers requests: a master's on the network port, and a host's on the host port. */
#include "vm/multipro/network/network.h"

enum { BAD_STEP = 4, BAD_NUMBER = 6 }; /* added to ALARM_RUN */

/* Each turns the request into its reply. */
typedef refusal handler(vm *machine, line_name line, message *content);

static bool is_within_table(uint32_t first, uint32_t count) {
    return first < MULTIPRO_PARAMETERS &&
           first % MULTIPRO_TABLE_SIZE + count <= MULTIPRO_TABLE_SIZE;
}

/* ---- Reading ---- */

static refusal read_words(vm *machine, line_name line, message *content) {
    network_state *const state = network_of(machine);
    const uint32_t first = content->subject;
    const bool is_block = content->command == COMMAND_READ_BLOCK;
    const bool is_polled =
        is_block && line == LINE_NETWORK && first < MIRRORED && first % MULTIPRO_BLOCK == 0;
    content->count = is_block ? MULTIPRO_BLOCK : 1;
    if (!is_within_table(first, content->count)) {
        return REFUSED_SUBJECT;
    }
    for (uint32_t i = 0; i < content->count; i++) {
        content->words[i] = (uint16_t)multipro_get(machine, first + i);
        if (is_polled) {
            state->reported[first + i] = content->words[i];
        }
    }
    state->current |= (uint16_t)(is_polled ? 1U << first / MULTIPRO_BLOCK : 0);
    return ACCEPTED;
}

/* A bit for each block that is not as the master last read it. */
static refusal list_changes(vm *machine, line_name line, message *content) {
    const network_state *const state = network_of(machine);
    uint32_t changed = EVERY_BLOCK & ~(uint32_t)state->current;
    (void)line;
    for (size_t block = 0; block < MULTIPRO_BLOCKS; block++) {
        const vm_cell *const now = machine->registers + block * MULTIPRO_BLOCK;
        const uint16_t *const then = state->reported + block * MULTIPRO_BLOCK;
        uint32_t difference = 0;
        for (size_t i = 0; i < MULTIPRO_BLOCK; i++) {
            difference |= now[i].bits ^ then[i];
        }
        changed |= (uint16_t)difference != 0 ? 1U << block : 0;
    }
    content->words[content->count++] = (uint16_t)changed;
    return ACCEPTED;
}

/* ---- Writing ---- */

static refusal write_word(vm *machine, line_name line, message *content) {
    if (line == LINE_HOST && network_setup(machine->image)->host_may_write == 0) {
        return REFUSED_COMMAND;
    }
    if (!is_within_table(content->subject, 1)) {
        return REFUSED_SUBJECT;
    }
    /* The master puts the value in its table, which is wrong if the parameter does not keep it. */
    if (line == LINE_NETWORK && content->subject < MIRRORED) {
        network_of(machine)->current &= (uint16_t) ~(1U << content->subject / MULTIPRO_BLOCK);
    }
    return network_put(machine, content->subject, content->words[0]) ? ACCEPTED : REFUSED_BUSY;
}

static refusal write_block(vm *machine, line_name line, message *content) {
    (void)line;
    if (!is_within_table(content->subject, MULTIPRO_BLOCK)) {
        return REFUSED_SUBJECT;
    }
    for (uint32_t i = 0; i < MULTIPRO_BLOCK; i++) {
        multipro_put(machine, content->subject + i, content->words[i]);
    }
    multipro_touched(machine);
    content->count = 0;
    return ACCEPTED;
}

/* ---- Programs ---- */

static refusal take_program(vm *machine, line_name line, message *content) {
    const uint32_t language = content->subject / AS_RECIPE;
    const uint32_t slot = content->subject % (uint32_t)AS_RECIPE - 1;
    const uint32_t digest = (uint32_t)content->words[0] << 16 | content->words[1];
    _Static_assert((int)AS_RECIPE == (int)MULTIPRO_RECIPE_BASE, "the subject is a routine number");
    (void)line;
    if (language > 1 || slot >= NETWORK_LAST_SLOT ||
        network_find_digest(machine, content->subject, digest) == VM_NONE) {
        return REFUSED_SUBJECT;
    }
    network_of(machine)->slots[language][slot] = digest;
    return ACCEPTED;
}

/* Where a number is both a recipe's and a logic program's, the foreground keeps to its language. */
static uint32_t find_start(const vm *machine, multipro_side side, uint32_t program, uint32_t step) {
    const uint32_t logic = multipro_find_step(machine, program, step);
    const uint32_t recipe = side == FOREGROUND
                                ? multipro_find_step(machine, MULTIPRO_RECIPE_BASE + program, step)
                                : VM_NONE;
    return recipe != VM_NONE && (logic == VM_NONE || instrument_of(machine)->recipe_mode) ? recipe
                                                                                          : logic;
}

static refusal run_program(vm *machine, line_name line, message *content) {
    const multipro_side side = (content->subject & IN_BACKGROUND) != 0 ? BACKGROUND : FOREGROUND;
    const uint32_t program = (uint8_t)content->subject;
    const uint32_t step = content->subject % (uint32_t)IN_BACKGROUND >> 8;
    const int32_t offence = program > MULTIPRO_LAST_LOGIC ? BAD_NUMBER
                            : step > MULTIPRO_STEPS       ? BAD_STEP
                                                          : 0;
    const uint32_t pc = find_start(machine, side, program, step);
    (void)line;
    if (offence != 0 || (pc == VM_NONE && program != 0)) {
        multipro_raise(machine, NULL, ALARM_RUN + offence + (side == BACKGROUND ? 1 : 0));
        return REFUSED_SUBJECT;
    }
    if (pc != VM_NONE) {
        multipro_start(machine, side, pc);
    } else {
        multipro_stop(machine, side);
    }
    return ACCEPTED;
}

/* ---- Time ---- */

static refusal synchronise(vm *machine, line_name line, message *content) {
    (void)line;
    (void)content;
    network_of(machine)->synced[FOREGROUND] = network_of(machine)->synced[BACKGROUND] = true;
    multipro_wake_watchers(machine);
    return ACCEPTED;
}

static refusal set_clock(vm *machine, line_name line, message *content) {
    uint64_t microseconds = 0;
    (void)line;
    for (uint32_t i = 0; i < content->count; i++) {
        microseconds = microseconds << 16 | content->words[i];
    }
    return microseconds <= INT64_MAX &&
                   detent_set_calendar(machine, (int64_t)microseconds) == DETENT_OK
               ? ACCEPTED
               : REFUSED_SUBJECT;
}

/* ---- Requests ---- */

static refusal obey(vm *machine, line_name line, message *content) {
    enum { FROM_HOST = 1, TO_ALL = 2 };
    static const struct {
        uint8_t command;
        uint8_t words;
        uint8_t also;
        handler *obey;
    } commands[] = {
        {COMMAND_CHANGES, 0, 0, list_changes},
        {COMMAND_READ, 0, FROM_HOST, read_words},
        {COMMAND_READ_BLOCK, 0, FROM_HOST, read_words},
        {COMMAND_WRITE, 1, FROM_HOST, write_word},
        {COMMAND_WRITE_BLOCK, MULTIPRO_BLOCK, 0, write_block},
        {COMMAND_PROGRAM, 2, 0, take_program},
        {COMMAND_RUN, 0, 0, run_program},
        {COMMAND_SYNC, 0, TO_ALL, synchronise},
        {COMMAND_CLOCK, 4, TO_ALL, set_clock},
    };
    const uint32_t needed =
        (line == LINE_HOST ? FROM_HOST : 0U) | (content->address == TO_EVERY_SLAVE ? TO_ALL : 0U);
    for (size_t i = 0; i < VM_COUNT(commands); i++) {
        if (commands[i].command == content->command && commands[i].words == content->count &&
            (commands[i].also & needed) == needed) {
            return commands[i].obey(machine, line, content);
        }
    }
    return REFUSED_COMMAND;
}

void network_answer(vm *machine, line_name line, vm_text frame) {
    const network_record *const setup = network_setup(machine->image);
    const uint32_t port = line == LINE_HOST ? setup->host_port : setup->network_port;
    message content;
    refusal outcome = frame_read(frame, &content);
    if (outcome == ACCEPTED) {
        outcome = obey(machine, line, &content);
    }
    if (frame_addressee(frame) == TO_EVERY_SLAVE) {
        return;
    }
    if (outcome == ACCEPTED) {
        frame_send(machine, port, &content, true);
    } else {
        frame_refuse(machine, port, outcome);
    }
}
