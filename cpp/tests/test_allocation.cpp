// A generation of GD-MOCDE allocates nothing. It uses Eigen only through maps and fixed sizes.
#include "check.hpp"
#include "gdmocde/solve.hpp"
#include "systems.hpp"

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <utility>

namespace {

std::atomic<long> allocations{0};

void generations_allocate_nothing() {
    using namespace gdmocde;
    Case system = testing::with_river(testing::fleet(7, 24), 3);
    system.reserve = 40;
    system.thermal[0].prohibited_zones = {{150, 160}};
    for (const auto& [method, mutation] :
         {std::pair{Method::paper, Mutation::gradient}, std::pair{Method::paper, Mutation::secant},
          std::pair{Method::mode, Mutation::gradient}}) {
        Options options;
        options.method = method;
        options.mutation = mutation;
        options.threads = 2;
        options.generations = 30;
        long first = 0, last = 0;
        std::int64_t generations = 0;
        options.progress = [&](const Progress& progress) {
            // On a slow machine a generation is reported again, even while the result is built.
            if (std::exchange(generations, progress.generation) != progress.generation)
                (generations == 1 ? first : last) = allocations;
            return true;
        };
        CHECK(solve(system, options).status == Status::feasible);
        CHECK(first > 0 && generations == 30);
        CHECK(last == first);
    }
}

} // namespace

void* operator new(std::size_t size) {
    ++allocations;
    if (void* memory = std::malloc(size + 1)) return memory;
    throw std::bad_alloc();
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
    ++allocations;
    return std::malloc(size + 1);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

int main() { return testing::run({generations_allocate_nothing}); }
