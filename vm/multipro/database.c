/* The four database files and the DM opcode. Two files share 8192 words: the even one grows from
 * the bottom and the odd one from the top, so neither moves when it changes size. */
#include "vm/multipro/database.h"

#include "vm/multipro/services.h"

#include <string.h>

enum {
    PAIR_WORDS = MULTIPRO_FILE_WORDS / 2,
    MOST_RECORDS = 16384,
    TABLE_END = 240 /* where a table ends for DM; table 0's Z registers are a run of their own */
};

typedef enum result {
    SUCCESS = 0,
    UNDEFINED_STATUS = 1,
    MADE_SMALLER = 2,
    END_OF_FILE = 3,
    BAD_FILE = 240,
    BAD_FUNCTION = 241,
    BAD_CONTROL_BLOCK = 242,
    UNDEFINED = 243,
    BAD_RECORD = 244,
    BAD_PARAMETER = 245,
    BAD_FIELD = 246,
    NO_MEMORY = 247,
    BAD_CONDITION = 248
} result;

typedef struct request {
    vm *machine;
    uint32_t number;
    file_state *file;
    uint16_t control[CONTROL_WORDS];
    uint16_t *own_block; /* these two are NULL for DM, which uses parameters */
    int16_t *own_buffer;
} request;

static bool is_free_run(uint32_t address, uint32_t count) {
    const uint32_t number = address % MULTIPRO_TABLE_SIZE;
    if (address >= MULTIPRO_Z0 && address < MULTIPRO_TABLE_SIZE) {
        return number + count <= MULTIPRO_TABLE_SIZE;
    }
    return address >= MULTIPRO_FIRST_FREE && address < MULTIPRO_PARAMETERS &&
           number + count <= TABLE_END;
}

static int16_t *record_at(const request *job, uint32_t record) {
    int16_t *const pair = (int16_t *)vm_table(job->machine, setup_of(job->machine)->files) +
                          (size_t)(job->number / 2) * PAIR_WORDS;
    const size_t fields = job->file->fields;
    return job->number % 2 == 0 ? pair + record * fields
                                : pair + PAIR_WORDS - (record + 1) * fields;
}

static void answer(const request *job, control_word word, uint32_t value) {
    if (job->own_block != NULL) {
        job->own_block[word] = (uint16_t)value;
    } else {
        multipro_put(job->machine, job->file->control + word, (int32_t)value);
    }
}

static void erase(const request *job, uint32_t first, uint32_t end) {
    for (uint32_t record = first; record < end; record++) {
        for (uint32_t field = 0; field < job->file->fields; field++) {
            record_at(job, record)[field] = 0;
        }
    }
}

/* ---- Whole files ---- */

static result read_status(const request *job) {
    return job->file->records > 0 ? SUCCESS : UNDEFINED_STATUS;
}

/* Gives the file the control block's size, or as much of it as fits. */
static result allocate(const request *job, uint32_t records_kept, bool fields_are_sound) {
    const file_state *const partner = &instrument_of(job->machine)->files[job->number ^ 1];
    const uint16_t wanted = job->control[RECORD];
    if (wanted == 0 || wanted > MOST_RECORDS) {
        return BAD_RECORD;
    }
    if (!fields_are_sound) {
        return BAD_FIELD;
    }
    const int32_t room = (PAIR_WORDS - partner->records * partner->fields) / job->control[FIELD];
    if (room <= 0) {
        return NO_MEMORY;
    }
    job->file->fields = job->control[FIELD];
    job->file->records = wanted < room ? wanted : (uint16_t)room;
    erase(job, records_kept, job->file->records);
    answer(job, RECORD, job->file->records);
    return job->file->records < wanted ? MADE_SMALLER : SUCCESS;
}

static result define_file(const request *job) {
    return allocate(job, 0, job->control[FIELD] >= 1 && job->control[FIELD] <= TABLE_END);
}

static result resize_file(const request *job) {
    return allocate(job, job->file->records, job->control[FIELD] == job->file->fields);
}

static result erase_file(const request *job) {
    erase(job, 0, job->file->records);
    return SUCCESS;
}

static result delete_file(const request *job) {
    job->file->records = 0;
    return SUCCESS;
}

static result read_structure(const request *job) {
    answer(job, RECORD, job->file->records);
    answer(job, FIELD, job->file->fields);
    return SUCCESS;
}

/* ---- Records and fields ---- */

/* Moves a record, or one field of a run of records, to or from a run of parameters. */
static result transfer(const request *job, bool across_records, bool writing) {
    const uint32_t record = job->control[RECORD];
    const uint32_t count = across_records ? job->control[VALUE] : job->file->fields;
    const uint32_t address = job->control[writing ? WRITE_FROM : READ_TO];
    if (across_records && record + count > job->file->records) {
        return BAD_RECORD;
    }
    if (!is_free_run(address, count)) {
        return BAD_PARAMETER;
    }
    for (uint32_t i = 0; i < count; i++) {
        int16_t *const word = across_records ? &record_at(job, record + i)[job->control[FIELD]]
                                             : &record_at(job, record)[i];
        if (writing) {
            *word = multipro_get(job->machine, address + i);
        } else {
            multipro_put(job->machine, address + i, *word);
        }
    }
    if (across_records && !writing) {
        answer(job, RECORD, record + count);
    }
    return SUCCESS;
}

static result move_record(const request *job, bool writing) {
    if (job->own_buffer == NULL) {
        return transfer(job, false, writing);
    }
    int16_t *const record = record_at(job, job->control[RECORD]);
    memmove(writing ? record : job->own_buffer, writing ? job->own_buffer : record,
            job->file->fields * sizeof *record);
    return SUCCESS;
}

static result write_record(const request *job) {
    return move_record(job, true);
}

static result read_record(const request *job) {
    return move_record(job, false);
}

static result write_fields(const request *job) {
    return transfer(job, true, true);
}

static result read_fields(const request *job) {
    return transfer(job, true, false);
}

static result erase_record(const request *job) {
    erase(job, job->control[RECORD], job->control[RECORD] + 1U);
    return SUCCESS;
}

static result search(const request *job) {
    const int16_t value = (int16_t)job->control[VALUE];
    for (uint32_t record = job->control[RECORD]; record < job->file->records; record++) {
        const int16_t field =
            (int16_t)((uint16_t)record_at(job, record)[job->control[FIELD]] & job->control[MASK]);
        const bool outcomes[] = {field == 0,    field != 0,    field == value,
                                 field > value, field < value, field != value};
        if (job->control[CONDITION] >= VM_COUNT(outcomes)) {
            return BAD_CONDITION;
        }
        if (outcomes[job->control[CONDITION]]) {
            answer(job, RECORD, record);
            return SUCCESS;
        }
    }
    return END_OF_FILE;
}

/* ---- The opcode ---- */

typedef enum need {
    NEEDS_FILE = 1,
    NEEDS_RECORD = 2,
    NEEDS_FIELD = 4,
    NEEDS_BLOCK = 8, /* the destination names the control block */
    TAKES_BLOCK = 16 /* it does so unless it is 0 */
} need;

static bool fetch_block(request *job, uint16_t destination, uint32_t needs) {
    if ((needs & NEEDS_BLOCK) != 0 || ((needs & TAKES_BLOCK) != 0 && destination != 0)) {
        if (!is_free_run(destination, CONTROL_WORDS)) {
            return false;
        }
        job->file->control = destination;
    }
    for (uint32_t word = 0; word < CONTROL_WORDS; word++) {
        job->control[word] = (uint16_t)multipro_get(job->machine, job->file->control + word);
    }
    /* A file that BASIC made has no block until DM names one. Only whole-file functions need none.
     */
    return job->file->control != 0 || needs == NEEDS_FILE || needs == TAKES_BLOCK;
}

static result perform(request *job, uint16_t destination, uint32_t function) {
    static const struct {
        result (*run)(const request *job);
        uint8_t needs;
    } functions[] = {
        {read_status, TAKES_BLOCK},
        {define_file, NEEDS_BLOCK},
        {erase_file, NEEDS_FILE},
        {delete_file, NEEDS_FILE},
        {resize_file, NEEDS_FILE | NEEDS_BLOCK},
        {write_record, NEEDS_FILE | NEEDS_RECORD},
        {read_record, NEEDS_FILE | NEEDS_RECORD},
        {search, NEEDS_FILE | NEEDS_RECORD | NEEDS_FIELD},
        {read_fields, NEEDS_FILE | NEEDS_RECORD | NEEDS_FIELD},
        {erase_record, NEEDS_FILE | NEEDS_RECORD},
        {read_structure, NEEDS_FILE | TAKES_BLOCK},
        {write_fields, NEEDS_FILE | NEEDS_RECORD | NEEDS_FIELD},
    };
    if (job->number >= FILE_COUNT || setup_of(job->machine)->files == VM_NONE) {
        return BAD_FILE;
    }
    if (function >= VM_COUNT(functions)) {
        return BAD_FUNCTION;
    }
    job->file = &instrument_of(job->machine)->files[job->number];
    const uint32_t needs = functions[function].needs;
    if ((needs & NEEDS_FILE) != 0 && job->file->records == 0) {
        return UNDEFINED;
    }
    if (job->own_block != NULL) {
        memcpy(job->control, job->own_block, sizeof job->control);
    } else if (!fetch_block(job, destination, needs)) {
        return BAD_CONTROL_BLOCK;
    }
    if ((needs & NEEDS_RECORD) != 0 && job->control[RECORD] >= job->file->records) {
        return BAD_RECORD;
    }
    if ((needs & NEEDS_FIELD) != 0 && job->control[FIELD] >= job->file->fields) {
        return BAD_FIELD;
    }
    return functions[function].run(job);
}

uint8_t multipro_use_file(vm *machine, uint32_t file, uint32_t function, uint16_t *block,
                          int16_t *buffer) {
    request job = {.machine = machine, .number = file};
    job.own_block = block;
    job.own_buffer = buffer;
    return (uint8_t)perform(&job, 0, function);
}

MULTIPRO_SERVICE(database) {
    const uint16_t source = (uint16_t)INTEGER(2);
    request job = {.machine = machine, .number = source >> 8};
    INTEGER(0) = (int32_t)perform(&job, (uint16_t)INTEGER(1), source & 0xFFU);
    multipro_touched(machine);
    return VM_NEXT;
}
