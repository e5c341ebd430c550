#pragma once

#include "gdmocde/options.hpp"

#include <atomic>
#include <chrono>

namespace gdmocde::detail {

/// The run's clock, and the stops that can come in the middle of a task.
class Stopwatch {
  public:
    Stopwatch() = default;
    explicit Stopwatch(const Options& options, std::chrono::steady_clock::time_point start =
                                                   std::chrono::steady_clock::now())
        : start_(start), limit_(options.time_limit.value_or(unlimited)), flag_(options.cancel) {}

    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }
    [[nodiscard]] double fraction() const { return seconds() / limit_; }
    /// Stays true once seen, even if the caller clears the flag: tasks may have been skipped.
    [[nodiscard]] bool cancelled() const {
        if (flag_ != nullptr && *flag_) cancelled_ = true;
        return cancelled_;
    }
    [[nodiscard]] bool expired() const {
        return cancelled() || (limit_ < unlimited && seconds() >= limit_);
    }

    /// Call these only between parallel sections.
    void cancel() { cancelled_ = true; }
    void set_aside(double seconds) { limit_ -= seconds; }

  private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    double limit_ = unlimited;
    const std::atomic<bool>* flag_ = nullptr;
    mutable std::atomic<bool> cancelled_{false};
};

} // namespace gdmocde::detail
