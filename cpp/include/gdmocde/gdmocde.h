/* The C interface, for C and for any language that can call it. docs/cpp.md describes the JSON.
 *
 * All text is UTF-8 and ends with a zero byte. No exception leaves these functions, and any number
 * of calls may run at once. */
#ifndef GDMOCDE_H
#define GDMOCDE_H

#include "gdmocde/export.h"

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. On GDMOCDE_OK, `*text` is the answer as JSON; otherwise it says what went
 * wrong. Either way, pass it to gdmocde_free. An infeasible case is an answer, not an error. */
enum {
    GDMOCDE_OK = 0,
    GDMOCDE_FAILED = 1, /* Such as a thread that could not start. */
    GDMOCDE_BAD_INPUT = 2,
    GDMOCDE_OUT_OF_MEMORY = 3
};

typedef struct gdmocde_progress {
    int64_t generation, evaluations, points;
    double seconds;
    double fraction; /* Share of the run done; an estimate when the run stops by itself. */
    double min_cost, min_emission; /* Infinite until a schedule is found. */
} gdmocde_progress;

/* Called on the caller's thread after each generation. Return 0 to stop, and 1 to go on. */
typedef int (*gdmocde_progress_callback)(const gdmocde_progress* progress, void* user_data);

/* Called on the caller's thread with each line of the log, which has no line break and lasts only
 * for the call. The wording may change between releases. */
typedef void (*gdmocde_log_callback)(const char* line, void* user_data);

/* A flag that stops the solves that were given it. They return the front so far. */
typedef struct gdmocde_cancel gdmocde_cancel;

/* Such as "0.2.0". Do not free it. */
GDMOCDE_API const char* gdmocde_version(void);

/* Answers with a result. `warm_start_json` is an earlier result, or one schedule. All but
 * `case_json` and `text` may be NULL. */
GDMOCDE_API int gdmocde_solve(const char* case_json, const char* options_json,
                              const char* warm_start_json, gdmocde_progress_callback progress,
                              void* user_data, const gdmocde_cancel* cancel, char** text);

/* The same, with a log of the run's phases, bounds, work and time. `log` may be NULL. Both
 * callbacks get `user_data`. */
GDMOCDE_API int gdmocde_solve_with_log(const char* case_json, const char* options_json,
                                       const char* warm_start_json,
                                       gdmocde_progress_callback progress, gdmocde_log_callback log,
                                       void* user_data, const gdmocde_cancel* cancel, char** text);

/* Answers with the audit of one schedule, or of a result's compromise. 1e-6 is the solver's own
 * tolerance. */
GDMOCDE_API int gdmocde_evaluate(const char* case_json, const char* schedule_json, double tolerance,
                                 char** text);

/* Answers with the marginal prices of one schedule, or of a result's compromise. */
GDMOCDE_API int gdmocde_prices(const char* case_json, const char* schedule_json, char** text);

GDMOCDE_API void gdmocde_free(char* text);

/* Returns NULL if there is no memory. Free the flag only once its solves have returned. */
GDMOCDE_API gdmocde_cancel* gdmocde_cancel_new(void);
/* Safe from any thread, and from a signal handler. The flag stays set. */
GDMOCDE_API void gdmocde_cancel_set(gdmocde_cancel* cancel);
GDMOCDE_API void gdmocde_cancel_free(gdmocde_cancel* cancel);

#ifdef __cplusplus
}
#endif

#endif
