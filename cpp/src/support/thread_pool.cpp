#include "support/thread_pool.hpp"

#include <chrono>
#include <string>
#include <system_error>
#include <utility>

namespace gdmocde::detail {
namespace {

/// Longer than the usual pause between two parallel sections, which then costs no wake-up.
constexpr std::chrono::microseconds spin_before_sleep{300};

} // namespace

ThreadPool::ThreadPool(std::size_t threads) {
    workers_.reserve(threads);
    try {
        for (std::size_t thread = 1; thread < threads; ++thread)
            workers_.emplace_back([this, thread] { serve(thread); });
    } catch (const std::system_error& error) {
        close();
        throw std::system_error(error.code(), "could start only " + std::to_string(size()) +
                                                  " of " + std::to_string(threads) +
                                                  " threads; ask for fewer");
    } catch (...) {
        close();
        throw;
    }
}

ThreadPool::~ThreadPool() { close(); }

void ThreadPool::close() {
    closing_ = true;
    notify(work_);
    for (std::thread& worker : workers_) worker.join();
}

template <class Ready>
void ThreadPool::await(std::condition_variable& signal, const Ready& ready) {
    const auto until = std::chrono::steady_clock::now() + spin_before_sleep;
    while (std::chrono::steady_clock::now() < until)
        if (ready()) return;
    std::unique_lock lock(mutex_);
    signal.wait(lock, ready);
}

void ThreadPool::notify(std::condition_variable& signal) {
    const std::lock_guard lock(mutex_);
    signal.notify_all();
}

void ThreadPool::dispatch(std::size_t count) {
    count_ = count;
    unfinished_ = count;
    unclaimed_ = count;
    notify(work_);
    drain(0);
    await(done_, [this] { return unfinished_ == 0; });
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

void ThreadPool::drain(std::size_t thread) {
    for (std::size_t left = unclaimed_; left > 0;) {
        // The job's fields are read only after a claim, which keeps the job from ending.
        if (!unclaimed_.compare_exchange_weak(left, left - 1)) continue;
        try {
            call_(body_, count_ - left, thread);
        } catch (...) {
            const std::lock_guard lock(mutex_);
            if (!error_) error_ = std::current_exception();
        }
        if (--unfinished_ == 0) notify(done_);
        left = unclaimed_;
    }
}

void ThreadPool::serve(std::size_t thread) {
    while (!closing_) {
        await(work_, [this] { return unclaimed_ > 0 || closing_; });
        drain(thread);
    }
}

} // namespace gdmocde::detail
