/* The workloads in C, as the limit: no checks, no scheduling. Usage: twins NAME ROUNDS */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int32_t next_seed(int32_t seed) {
    return (seed * 75 + 74) % 65537;
}

/* Read afresh each time, or the compiler could do one round for all. */
static volatile int32_t dividend = 5040;

static int32_t gcd(int32_t rounds) {
    int32_t result = 0;
    while (rounds-- > 0) {
        for (int32_t number = 250; number > 0; number--) {
            int32_t a = dividend;
            for (int32_t b = number; a != b;) {
                if (a < b) {
                    b -= a;
                } else {
                    a -= b;
                }
            }
            result = (result + a) % 32768;
        }
    }
    return result;
}

static int32_t logic(int32_t rounds) {
    int32_t seed = 7, light = 0, heavy = 0, rejects = 0, pause = 0, result = 0;
    while (rounds-- > 0) {
        seed = next_seed(seed);
        const int32_t weight = seed - 32768;
        if (pause > 0) {
            pause--;
        } else if (weight > -26000 && weight < 27000) {
            int32_t *const lane = weight < 12000 ? &light : &heavy;
            rejects = 0;
            if (++*lane == (weight < 12000 ? 24 : 6)) {
                *lane = 0;
                result++;
            }
        } else if (++rejects >= 3) {
            pause = 5;
            rejects = 0;
            result++;
        }
    }
    return result;
}

static int32_t tables(int32_t rounds) {
    int32_t sorted[102] = {0}, seed = 7, result = 0;
    while (rounds-- > 0) {
        for (int32_t count = 1; count <= 101; count++) {
            int32_t slot = count;
            seed = next_seed(seed);
            for (; sorted[slot - 1] > seed; slot--) {
                sorted[slot] = sorted[slot - 1];
            }
            sorted[slot] = seed;
        }
        result += sorted[51];
    }
    return result;
}

static int32_t control(int32_t rounds) {
    float power = 0, jacket = 20, batch = 20, sensor = 20;
    int32_t result = 0;
    while (rounds-- > 0) {
        const float flow = (jacket - batch) * 0.25F;
        jacket = jacket + power - flow;
        batch += (flow - (batch - 20) / 16) * 0.5F;
        sensor += (batch - sensor) * 0.375F;
        if (power > 0) {
            power = sensor > 82 ? 0 : power;
        } else if (sensor < 78) {
            power = 9;
            result++;
        }
    }
    return result;
}

static int32_t strings(int32_t rounds) {
    int32_t result = 0;
    for (; rounds > 0; rounds--) {
        char message[41];
        const int length = snprintf(message, sizeof message, "LOT %d;OK", rounds);
        result += length + message[4] + (strcmp(message + length - 2, "OK") == 0);
    }
    return result;
}

static int32_t shuttle(int32_t *position, int32_t *speed, int32_t travel) {
    *position += *speed;
    const bool reverses = *position < 0 || *position > travel;
    *speed = reverses ? -*speed : *speed;
    return reverses;
}

static int32_t calls(int32_t rounds) {
    int32_t positions[3] = {0}, speeds[3] = {3, 5, 7}, result = 0;
    while (rounds-- > 0) {
        result += shuttle(&positions[0], &speeds[0], 100);
        result += shuttle(&positions[1], &speeds[1], 250);
        result += shuttle(&positions[2], &speeds[2], 400);
    }
    return result;
}

/* C has no coroutines, so a chart is only its wake time. */
static int32_t charts(int32_t rounds) {
    static volatile int32_t wakes[30];
    int32_t result = 0;
    for (int32_t now = 0; result < rounds; now++) {
        for (size_t i = 0; i < 30; i++) {
            if (wakes[i] <= now && result < rounds) {
                result++;
                wakes[i] = now + 1;
            }
        }
    }
    return result;
}

static int32_t scans(int32_t rounds) {
    static volatile bool jam[7], motor[7];
    static volatile float load, speed;
    int32_t result = 0;
    while (rounds-- > 0) {
        for (size_t zone = 6; zone > 1; zone--) {
            motor[zone] = !jam[zone] && motor[zone - 1];
        }
        result += motor[6];
        motor[1] = !jam[1] && !motor[6];
        speed = 80 - load;
    }
    return speed > 0 ? result : 0;
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        int32_t (*run)(int32_t rounds);
    } workloads[] = {{"gcd", gcd},         {"logic", logic},     {"tables", tables},
                     {"control", control}, {"strings", strings}, {"calls", calls},
                     {"charts", charts},   {"scans", scans}};
    for (size_t i = 0; argc == 3 && i < sizeof workloads / sizeof workloads[0]; i++) {
        if (strcmp(argv[1], workloads[i].name) == 0) {
            printf("%d\n", workloads[i].run((int32_t)strtol(argv[2], NULL, 10)));
            return EXIT_SUCCESS;
        }
    }
    fputs("usage: twins NAME ROUNDS\n", stderr);
    return EXIT_FAILURE;
}
