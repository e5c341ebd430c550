/* A program written against gdmocde.h of the release with commitment. It uses every name there, and
 * must compile without a warning and pass, unchanged, with every later version.
 *
 * Its arguments are valley.json and a saved result of it. It leaves its answers in the current
 * folder, where the test reads them. */
#include <gdmocde/gdmocde.h>

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect((condition) != 0, #condition, __LINE__)

static void expect(int holds, const char* text, int line) {
    if (holds) return;
    printf("line %d: %s\n", line, text);
    exit(1);
}

static const char* (*const version)(void) = gdmocde_version;
static int (*const solve)(const char*, const char*, const char*, gdmocde_progress_callback, void*,
                          const gdmocde_cancel*, char**) = gdmocde_solve;
static int (*const evaluate)(const char*, const char*, double, char**) = gdmocde_evaluate;
static int (*const prices)(const char*, const char*, char**) = gdmocde_prices;
static void (*const release)(char*) = gdmocde_free;
static gdmocde_cancel* (*const cancel_new)(void) = gdmocde_cancel_new;
static void (*const cancel_set)(gdmocde_cancel*) = gdmocde_cancel_set;
static void (*const cancel_free)(gdmocde_cancel*) = gdmocde_cancel_free;

static const char cheapest[] =
    "{\"output\": {\"Coal\": [85, 100], \"Gas\": [0, 60], \"Store\": [-25, 20]},"
    " \"online\": {\"Gas\": [0, 1]}, \"flow\": {\"Link\": [10, 10]}}";
static const char overloaded[] =
    "{\"output\": {\"Coal\": [85, 110], \"Gas\": [0, 50], \"Store\": [-25, 20]},"
    " \"flow\": {\"Link\": [10, 10]}}";
static const char pair[] =
    "{\"load\": [120], \"thermal\": ["
    "{\"name\": \"A\", \"p_min\": 0, \"p_max\": 150, \"cost_linear\": 10, \"emission_linear\": 2},"
    "{\"name\": \"B\", \"p_min\": 0, \"p_max\": 150, \"cost_linear\": 20, \"emission_linear\": 1}"
    "]}";
static const char endless[] = "{\"method\": \"paper\", \"generations\": 1000000, \"threads\": 1}";

static char valley[16384], saved[16384];

static void read_file(const char* path, char* text, size_t size) {
    FILE* file = fopen(path, "rb");
    EXPECT(file != NULL && fread(text, 1, size - 1, file) > 0 && feof(file) && fclose(file) == 0);
}

static void write_file(const char* path, const char* text) {
    FILE* file = fopen(path, "wb");
    EXPECT(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* Whether the answer has this word. It is freed. */
static int has(char* text, const char* word) {
    const int found = strstr(text, word) != NULL;
    release(text);
    return found;
}

/* Other languages declare these for themselves, so neither the numbers nor the layout may move. */
static void the_codes_and_the_layout_stay(void) {
    gdmocde_progress progress;
    const int64_t* const counts[] = {&progress.generation, &progress.evaluations, &progress.points};
    const double* const numbers[] = {&progress.seconds, &progress.fraction, &progress.min_cost,
                                     &progress.min_emission};
    for (ptrdiff_t k = 0; k < 3; ++k) EXPECT((const char*)counts[k] - (char*)&progress == 8 * k);
    for (ptrdiff_t k = 0; k < 4; ++k)
        EXPECT((const char*)numbers[k] - (char*)&progress == 24 + 8 * k);
    EXPECT(GDMOCDE_OK == 0 && GDMOCDE_FAILED == 1);
    EXPECT(GDMOCDE_BAD_INPUT == 2 && GDMOCDE_OUT_OF_MEMORY == 3);
}

static void the_functions_answer(void) {
    const char* const options = "{\"max_emission\": 195, \"threads\": 1}";
    char* text = NULL;
    write_file("version.txt", version());
    EXPECT(solve(valley, options, saved, NULL, NULL, NULL, &text) == GDMOCDE_OK);
    write_file("result.json", text);
    release(text);
    EXPECT(evaluate(valley, overloaded, 1e-6, &text) == GDMOCDE_OK);
    write_file("audit.json", text);
    release(text);
    EXPECT(prices(valley, cheapest, &text) == GDMOCDE_OK);
    write_file("prices.json", text);
    release(text);

    EXPECT(solve(valley, NULL, cheapest, NULL, NULL, NULL, &text) == GDMOCDE_OK);
    EXPECT(has(text, "\"feasible\""));
    EXPECT(evaluate(valley, saved, 1e-6, &text) == GDMOCDE_OK && has(text, "\"margins\""));
    EXPECT(prices(valley, saved, &text) == GDMOCDE_OK && has(text, "\"bus\""));
    EXPECT(solve(valley, "{\"max_cost\": 100}", NULL, NULL, NULL, NULL, &text) == GDMOCDE_OK);
    EXPECT(has(text, "\"infeasible\""));
}

static int stop_at_once(const gdmocde_progress* progress, void* calls) {
    EXPECT(progress->evaluations > 0 && progress->seconds >= 0 && progress->points >= 0);
    EXPECT(progress->fraction >= 0 && progress->fraction <= 1 && progress->generation >= 0);
    EXPECT(progress->min_cost > 1199 && progress->min_emission > 119);
    ++*(int*)calls;
    return 0;
}

static int set_the_flag(const gdmocde_progress* progress, void* flag) {
    (void)progress;
    cancel_set(flag);
    return 1;
}

static void runs_stop_and_fail_as_documented(void) {
    char* text = NULL;
    int calls = 0;
    gdmocde_cancel* const flag = cancel_new();
    EXPECT(flag != NULL);
    EXPECT(solve(pair, endless, NULL, stop_at_once, &calls, NULL, &text) == GDMOCDE_OK);
    EXPECT(has(text, "\"cancelled\"") && calls > 0);
    EXPECT(solve(pair, endless, NULL, set_the_flag, flag, flag, &text) == GDMOCDE_OK);
    EXPECT(has(text, "\"cancelled\""));
    EXPECT(solve(pair, endless, NULL, NULL, NULL, flag, &text) == GDMOCDE_OK);
    EXPECT(has(text, "\"cancelled\""));
    cancel_free(flag);

    EXPECT(solve("{", NULL, NULL, NULL, NULL, NULL, &text) == GDMOCDE_BAD_INPUT && *text != 0);
    release(text);
    EXPECT(solve(pair, "{\"points\": 0}", NULL, NULL, NULL, NULL, &text) == GDMOCDE_BAD_INPUT);
    EXPECT(has(text, "points"));
    EXPECT(evaluate(pair, cheapest, 1e-6, &text) == GDMOCDE_BAD_INPUT && *text != 0);
    release(text);
    EXPECT(prices(pair, cheapest, &text) == GDMOCDE_BAD_INPUT && *text != 0);
    release(text);
}

int main(int count, char** arguments) {
    EXPECT(count == 3);
    read_file(arguments[1], valley, sizeof valley);
    read_file(arguments[2], saved, sizeof saved);
    the_codes_and_the_layout_stay();
    the_functions_answer();
    runs_stop_and_fail_as_documented();
    puts("the release's interface holds");
    return 0;
}
