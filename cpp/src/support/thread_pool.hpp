#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace gdmocde::detail {

/// Runs numbered tasks on the caller and its workers, without allocating. A generation lasts
/// under a millisecond, so idle workers spin briefly before they sleep.
class ThreadPool {
  public:
    /// Throws std::system_error if a thread cannot start.
    explicit ThreadPool(std::size_t threads);
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;
    ~ThreadPool();

    [[nodiscard]] std::size_t size() const { return workers_.size() + 1; }

    /// Calls body(task, thread) for each task below `count`, and rethrows the first exception.
    /// The caller is thread 0, and runs a lone task itself.
    template <class Body>
    void run(std::size_t count, const Body& body) {
        if (count == 1) return body(0, 0);
        body_ = &body;
        call_ = [](const void* erased, std::size_t task, std::size_t thread) {
            (*static_cast<const Body*>(erased))(task, thread);
        };
        dispatch(count);
    }

  private:
    void close();
    void dispatch(std::size_t count);
    void drain(std::size_t thread);
    void serve(std::size_t thread);
    template <class Ready>
    void await(std::condition_variable& signal, const Ready& ready);
    void notify(std::condition_variable& signal);

    const void* body_ = nullptr;
    void (*call_)(const void*, std::size_t, std::size_t) = nullptr;
    std::size_t count_ = 0;
    std::atomic<std::size_t> unclaimed_{0}, unfinished_{0};
    std::atomic<bool> closing_{false};
    std::exception_ptr error_;
    std::mutex mutex_;
    std::condition_variable work_, done_;
    std::vector<std::thread> workers_;
};

} // namespace gdmocde::detail
