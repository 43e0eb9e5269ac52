/* One block fills while the other is written. */
#include "inspect/spool.h"

#include "inspect/journal.h"
#include "loader/format.h"
#include "support/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WAITING_BYTES = 16 << 20 };

static const detent_time write_period = 100 * MILLISECOND;
static const detent_time sync_period = 3 * DETENT_SECOND;

/* Keeps the first error that is not 0. */
static void note_error(spool *self, int error) {
    int none = 0;
    atomic_compare_exchange_strong(&self->error, &none, error);
}

static void write_all(spool *self, const uint8_t *bytes, size_t size) {
    if (self->error == 0) {
        note_error(self, file_write_all(self->descriptor, bytes, size));
    }
}

static void write_block(spool *self, spool_block *block) {
    if (block->size > 0) {
        const size_t size = block->size - BLOCK_HEADER_SIZE;
        put_word(block->bytes, (uint32_t)size);
        put_word(block->bytes + 4, image_crc32(block->bytes + BLOCK_HEADER_SIZE, size));
        write_all(self, block->bytes, block->size);
        block->size = 0;
    }
}

static void *write_blocks(void *context) {
    spool *const self = context;
    spool_block full = {0};
    detent_time synced_at = 0;
    bool unsynced = true;
    for (bool finishing = false; !finishing;) {
        pthread_mutex_lock(&self->writer.lock);
        if (!self->writer.finishing && self->filling.size < MOST_WAITING_BYTES) {
            worker_wait(&self->writer, system_monotonic() + write_period);
        }
        finishing = self->writer.finishing;
        const spool_block empty = full;
        full = self->filling;
        self->filling = empty;
        pthread_cond_signal(&self->writer.roused);
        pthread_mutex_unlock(&self->writer.lock);
        unsynced |= full.size > 0;
        write_block(self, &full);
        if (unsynced && (finishing || system_monotonic() - synced_at >= sync_period)) {
            note_error(self, file_sync(self->descriptor));
            synced_at = system_monotonic();
            unsynced = false;
        }
    }
    free(full.bytes);
    return NULL;
}

static void append(spool *self, const void *head, size_t head_size, const void *text,
                   size_t length) {
    spool_block *const block = &self->filling;
    const size_t used = block->size > 0 ? block->size : BLOCK_HEADER_SIZE;
    const size_t wanted = used + head_size + length;
    if (wanted > block->capacity) {
        uint8_t *const grown = realloc(block->bytes, 2 * wanted);
        if (grown == NULL) {
            note_error(self, ENOMEM);
            return;
        }
        *block = (spool_block){grown, block->size, 2 * wanted};
    }
    memcpy(block->bytes + used, head, head_size);
    if (length > 0) {
        memcpy(block->bytes + used + head_size, text, length);
    }
    block->size = wanted;
}

void spool_add(spool *self, const void *head, size_t head_size, const void *text, size_t length) {
    if (!self->started) {
        append(self, head, head_size, text, length);
        return;
    }
    pthread_mutex_lock(&self->writer.lock);
    while (self->patient && self->filling.size >= MOST_WAITING_BYTES) {
        pthread_cond_signal(&self->writer.roused);
        worker_wait(&self->writer, DETENT_NEVER);
    }
    if (self->filling.size >= MOST_WAITING_BYTES) {
        note_error(self, ENOBUFS);
    }
    if (self->error == 0) {
        append(self, head, head_size, text, length);
    }
    pthread_mutex_unlock(&self->writer.lock);
}

void spool_start(spool *self, int descriptor, bool patient) {
    uint8_t header[JOURNAL_HEADER_SIZE] = JOURNAL_MAGIC;
    put_word(header + 4, JOURNAL_VERSION);
    self->descriptor = descriptor;
    self->patient = patient;
    write_all(self, header, sizeof header);
    write_block(self, &self->filling);
    const int error = worker_start(&self->writer, write_blocks, self);
    self->started = error == 0;
    if (error != 0) {
        note_error(self, error);
        close(descriptor);
    }
}

void spool_finish(spool *self) {
    if (self->started) {
        worker_finish(&self->writer);
        worker_join(&self->writer);
        if (close(self->descriptor) != 0) {
            note_error(self, errno);
        }
        self->started = false;
    }
    free(self->filling.bytes);
    self->filling = (spool_block){0};
}
