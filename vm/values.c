/* Conversions between cells and the typed values of the public interface. */
#include "vm/arithmetic.h"
#include "vm/internal.h"

vm_cell vm_cell_of(const detent_value *value) {
    return value->type == DETENT_FLOAT ? (vm_cell){.real = value->real}
                                       : (vm_cell){.integer = value->integer};
}

detent_status vm_convert(const detent_value *value, detent_type type, detent_value *converted) {
    if ((uint32_t)value->type > DETENT_NAME) {
        return DETENT_BAD_ARGUMENT;
    }
    if ((value->type >= DETENT_TEXT) != (type >= DETENT_TEXT)) {
        return DETENT_WRONG_TYPE;
    }
    if (type >= DETENT_TEXT) {
        *converted = *value;
        converted->type = type;
        return value->text != NULL || value->length == 0 ? DETENT_OK : DETENT_BAD_ARGUMENT;
    }
    vm_cell cell = vm_cell_of(value);
    if (type == DETENT_FLOAT) {
        cell.real = value->type == DETENT_FLOAT ? value->real : (float)value->integer;
    } else if (value->type == DETENT_FLOAT) {
        if (!vm_fits_32(value->real)) {
            return DETENT_OUT_OF_RANGE;
        }
        cell.integer = type == DETENT_BOOL ? value->real != 0 : vm_round(value->real);
    }
    if (type == DETENT_INT16 && (cell.integer < INT16_MIN || cell.integer > UINT16_MAX)) {
        return DETENT_OUT_OF_RANGE;
    }
    *converted = vm_value_of(type, cell);
    return DETENT_OK;
}
