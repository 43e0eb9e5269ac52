/* What the network keeps through a power cut: the programs that were sent, and the requests that
 * the resumed programs believe to be on their way. The slave tables are parameters. */
#include "vm/archive.h"

#include "vm/multipro/network/network.h"

#include <string.h>

/* A field for each word of a message, from "queue.wordA" to "queue.wordX". */
static void archive_words(vm_archive *archive, const char *stem, uint16_t *first, uint32_t count,
                          uint32_t stride) {
    char name[sizeof "errand.word" + 1] = {0};
    const vm_text text = vm_text_of(stem);
    memcpy(name, text.bytes, text.length);
    for (uint32_t i = 0; i < MULTIPRO_BLOCK; i++) {
        name[text.length] = (char)('A' + i);
        archive->field(archive,
                       &(archived_field){name, first + i, ARCHIVED_HALF, count, stride, 0});
    }
}

static void archive_queue(const vm *machine, vm_archive *archive) {
    network_state *const state = network_of(machine);
    ARCHIVE(archive, "queue.count", state->queued, QUEUE_SIZE);
    ARCHIVE_MEMBERS(archive, "queue.subject", state->queue, content.subject, 0);
    ARCHIVE_MEMBERS(archive, "queue.address", state->queue, content.address, NETWORK_CHANNELS);
    ARCHIVE_MEMBERS(archive, "queue.command", state->queue, content.command, 0);
    ARCHIVE_MEMBERS(archive, "queue.words", state->queue, content.count, MULTIPRO_BLOCK);
    ARCHIVE_MEMBERS(archive, "queue.waiter", state->queue, waiter, MOST_TASKS);
    archive_words(archive, "queue.word", state->queue[0].content.words, QUEUE_SIZE,
                  sizeof(request));
}

static void archive_errands(const vm *machine, vm_archive *archive) {
    network_state *const state = network_of(machine);
    ARCHIVE_MEMBERS(archive, "errand.stage", state->errands, stage, ERRAND_FAILED);
    ARCHIVE_MEMBERS(archive, "errand.subject", state->errands, wanted.content.subject, 0);
    ARCHIVE_MEMBERS(archive, "errand.address", state->errands, wanted.content.address,
                    NETWORK_CHANNELS);
    ARCHIVE_MEMBERS(archive, "errand.command", state->errands, wanted.content.command, 0);
    ARCHIVE_MEMBERS(archive, "errand.words", state->errands, wanted.content.count, MULTIPRO_BLOCK);
    ARCHIVE_MEMBERS(archive, "errand.waiter", state->errands, wanted.waiter, MOST_TASKS);
    archive_words(archive, "errand.word", state->errands[0].wanted.content.words, MOST_TASKS,
                  sizeof(errand));
    ARCHIVE_ARRAY(archive, "side.synced", state->synced, true);
}

/* A program that was sent carries over into other sources, if they still have it. */
static void archive_slots(const vm *machine, vm_archive *archive, uint32_t language) {
    uint32_t *const slots = network_of(machine)->slots[language];
    archive->field(archive, &(archived_field){language == 0 ? "sent.logic" : "sent.recipes", slots,
                                              ARCHIVED_WORD, NETWORK_LAST_SLOT, sizeof *slots, 0});
    for (uint32_t i = 0; archive->loading && i < NETWORK_LAST_SLOT; i++) {
        if (network_find_digest(machine, language * MULTIPRO_RECIPE_BASE, slots[i]) == VM_NONE) {
            slots[i] = 0;
        }
    }
}

void network_archive(const vm *machine, vm_archive *archive) {
    network_base(machine->image)->archive(machine, archive);
    archive_slots(machine, archive, 0);
    archive_slots(machine, archive, 1);
    if (archive->same_program) {
        archive_queue(machine, archive);
        archive_errands(machine, archive);
    }
}
