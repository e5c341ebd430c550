// The functions of gdmocde/gdmocde.h.
#include "gdmocde/gdmocde.h"
#include "gdmocde/json.hpp"
#include "interchange/read.hpp"

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <new>

struct gdmocde_cancel {
    std::atomic<bool> flag{false};
};

namespace gdmocde::detail {
namespace {

/// The one answer that needs no memory. gdmocde_free knows it by its address.
char out_of_memory_text[] = "out of memory";

int hand_over(int status, const char* answer, char** text) noexcept {
    const std::size_t size = std::strlen(answer) + 1;
    *text = static_cast<char*>(std::malloc(size));
    if (*text == nullptr) {
        *text = out_of_memory_text;
        return GDMOCDE_OUT_OF_MEMORY;
    }
    std::memcpy(*text, answer, size);
    return status;
}

/// Hands the caller what `work` returns, or what it throws.
template <class Work>
int answer_with(char** text, const Work& work) noexcept {
    if (text == nullptr) return GDMOCDE_BAD_INPUT;
    try {
        return hand_over(GDMOCDE_OK, work().c_str(), text);
    } catch (const InputError& error) {
        return hand_over(GDMOCDE_BAD_INPUT, error.what(), text);
    } catch (const std::bad_alloc&) {
        *text = out_of_memory_text;
        return GDMOCDE_OUT_OF_MEMORY;
    } catch (const std::exception& error) {
        return hand_over(GDMOCDE_FAILED, error.what(), text);
    } catch (...) {
        return hand_over(GDMOCDE_FAILED, "a callback threw an exception", text);
    }
}

std::string_view or_empty(const char* text) { return text == nullptr ? "" : text; }

} // namespace
} // namespace gdmocde::detail

const char* gdmocde_version() { return GDMOCDE_VERSION; }

int gdmocde_solve(const char* case_json, const char* options_json, const char* warm_start_json,
                  gdmocde_progress_callback progress, void* user_data, const gdmocde_cancel* cancel,
                  char** text) {
    return gdmocde_solve_with_log(case_json, options_json, warm_start_json, progress, nullptr,
                                  user_data, cancel, text);
}

int gdmocde_solve_with_log(const char* case_json, const char* options_json,
                           const char* warm_start_json, gdmocde_progress_callback progress,
                           gdmocde_log_callback log, void* user_data, const gdmocde_cancel* cancel,
                           char** text) {
    using namespace gdmocde;
    return detail::answer_with(text, [&] {
        const Case system = case_from_json(detail::or_empty(case_json));
        Options options = options_json == nullptr ? Options() : options_from_json(options_json);
        if (warm_start_json != nullptr)
            options.warm_start = detail::warm_start_from_json(system, warm_start_json);
        if (cancel != nullptr) options.cancel = &cancel->flag;
        if (log != nullptr)
            options.log = [&](const std::string& line) { log(line.c_str(), user_data); };
        if (progress != nullptr)
            options.progress = [&](const Progress& now) {
                const gdmocde_progress state{now.generation,  now.evaluations, now.points,
                                             now.seconds,     now.fraction,    now.min_cost,
                                             now.min_emission};
                return progress(&state, user_data) != 0;
            };
        return result_to_json(case_json, solve(system, options), options);
    });
}

int gdmocde_evaluate(const char* case_json, const char* schedule_json, double tolerance,
                     char** text) {
    using namespace gdmocde;
    return detail::answer_with(text, [&] {
        const Case system = case_from_json(detail::or_empty(case_json));
        const Schedule schedule = schedule_from_json(system, detail::or_empty(schedule_json));
        return evaluation_to_json(system, evaluate(system, schedule, tolerance));
    });
}

int gdmocde_prices(const char* case_json, const char* schedule_json, char** text) {
    using namespace gdmocde;
    return detail::answer_with(text, [&] {
        const Case system = case_from_json(detail::or_empty(case_json));
        const Schedule schedule = schedule_from_json(system, detail::or_empty(schedule_json));
        return prices_to_json(system, prices(system, schedule));
    });
}

void gdmocde_free(char* text) {
    if (text != gdmocde::detail::out_of_memory_text) std::free(text);
}

gdmocde_cancel* gdmocde_cancel_new() { return new (std::nothrow) gdmocde_cancel; }

void gdmocde_cancel_set(gdmocde_cancel* cancel) {
    if (cancel != nullptr) cancel->flag = true;
}

void gdmocde_cancel_free(gdmocde_cancel* cancel) { delete cancel; }
