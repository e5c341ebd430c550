#include "support/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

#ifdef __linux__
#include <sched.h>
#endif

namespace gdmocde::detail {

ThreadPool::ThreadPool(std::size_t threads) {
    workers_.reserve(threads);
    for (std::size_t thread = 1; thread < threads; ++thread) {
        try {
            workers_.emplace_back([this, thread] { serve(thread); });
        } catch (const std::system_error&) {
            break; // Fewer threads give the same result.
        }
    }
}

ThreadPool::~ThreadPool() {
    closing_ = true;
    notify(work_);
    for (std::thread& worker : workers_) worker.join();
}

std::size_t ThreadPool::available_cores() {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return static_cast<std::size_t>(CPU_COUNT(&allowed));
#endif
    return std::max(1U, std::thread::hardware_concurrency());
}

template <class Ready>
void ThreadPool::await(std::condition_variable& signal, const Ready& ready) {
    const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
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
