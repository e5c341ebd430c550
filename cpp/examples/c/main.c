/* Solves a case through the C interface, audits the compromise, and prints the result as JSON.
 *
 *     cc main.c $(pkg-config --cflags --libs gdmocde) -o solve
 *     ./solve CASE.json '{"time_limit": 5}' > result.json
 *
 * Ctrl-C stops the search and keeps the front so far. */
#include <gdmocde/gdmocde.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static gdmocde_cancel* cancel;

static void interrupt(int signal_number) {
    (void)signal_number;
    gdmocde_cancel_set(cancel); /* NOLINT(bugprone-signal-handler): it stores one atomic flag. */
}

static int show_progress(const gdmocde_progress* progress, void* stream) {
    fprintf(stream, "generation %ld: cheapest %.2f\n", (long)progress->generation,
            progress->min_cost);
    return 1;
}

static char* read_file(const char* path) {
    FILE* file = fopen(path, "rb");
    if (file == NULL) return NULL;
    const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    char* text = size >= 0 && fseek(file, 0, SEEK_SET) == 0 ? calloc((size_t)size + 1, 1) : NULL;
    if (text != NULL && fread(text, 1, (size_t)size, file) != (size_t)size) {
        free(text);
        text = NULL;
    }
    fclose(file);
    return text;
}

int main(int count, char** arguments) {
    char* case_json = count > 1 ? read_file(arguments[1]) : NULL;
    if (case_json == NULL) {
        fprintf(stderr, "gdmocde %s: give a case file that can be read\n", gdmocde_version());
        return GDMOCDE_BAD_INPUT;
    }
    cancel = gdmocde_cancel_new();
    signal(SIGINT, interrupt);

    char* result = NULL;
    const char* options = count > 2 ? arguments[2] : NULL;
    const int status =
        gdmocde_solve(case_json, options, NULL, show_progress, stderr, cancel, &result);
    fprintf(status == GDMOCDE_OK ? stdout : stderr, "%s\n", result);

    char* audit = NULL;
    if (status == GDMOCDE_OK && gdmocde_evaluate(case_json, result, 1e-6, &audit) == GDMOCDE_OK)
        fprintf(stderr, "audit of the compromise: %s", audit);

    signal(SIGINT, SIG_DFL);
    gdmocde_cancel_free(cancel);
    gdmocde_free(audit);
    gdmocde_free(result);
    free(case_json);
    return status;
}
