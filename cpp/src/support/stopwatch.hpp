#pragma once

#include "gdmocde/options.hpp"

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

namespace gdmocde::detail {

/// The run's clock, and the stops that can come in the middle of a task.
class Stopwatch {
  public:
    Stopwatch() = default;
    explicit Stopwatch(const Options& options, std::chrono::steady_clock::time_point start =
                                                   std::chrono::steady_clock::now())
        : start_(start), limit_(options.time_limit.value_or(unlimited)), flag_(options.cancel) {}
    /// For a part of the work. It expires with `parent`, after `share` of the time that is left
    /// there, or when it is cancelled itself.
    Stopwatch(const Stopwatch& parent, double share)
        : limit_(share < 1 ? share * (parent.limit_ - parent.seconds()) : unlimited),
          parent_(&parent) {}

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
        if (heartbeat_ && std::this_thread::get_id() == owner_) heartbeat_();
        return cancelled() || (limit_ < unlimited && seconds() >= limit_) ||
               (parent_ != nullptr && parent_->expired());
    }
    void cancel() { cancelled_ = true; }

    /// Call these only between parallel sections.
    void set_aside(double seconds) { limit_ -= seconds; }
    /// Every long loop asks whether the time has expired. On the calling thread, that now calls
    /// `heartbeat` first.
    void set_heartbeat(std::function<void()> heartbeat) {
        heartbeat_ = std::move(heartbeat);
        owner_ = std::this_thread::get_id();
    }

  private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    double limit_ = unlimited;
    const std::atomic<bool>* flag_ = nullptr;
    const Stopwatch* parent_ = nullptr;
    mutable std::atomic<bool> cancelled_{false};
    std::function<void()> heartbeat_;
    std::thread::id owner_;
};

} // namespace gdmocde::detail
