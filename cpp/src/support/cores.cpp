#include "support/cores.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <locale>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace gdmocde::detail {
namespace {

std::ifstream open_kernel_file(const std::string& path) {
    std::ifstream file;
    file.imbue(std::locale::classic());
    file.open(path);
    return file;
}

/// Without a quota, version 2 of control groups writes "max" and version 1 writes -1.
std::optional<double> quota_of_group(const std::string& folder) {
    double quota = 0;
    double period = 0;
    if (!(open_kernel_file(folder + "/cpu.max") >> quota >> period)) {
        open_kernel_file(folder + "/cpu.cfs_quota_us") >> quota;
        open_kernel_file(folder + "/cpu.cfs_period_us") >> period;
    }
    if (quota > 0 && period > 0) return quota / period;
    return std::nullopt;
}

std::size_t cores_in_mask() {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return static_cast<std::size_t>(CPU_COUNT(&allowed));
#endif
    return std::max(1U, std::thread::hardware_concurrency());
}

} // namespace

std::optional<double> cpu_quota(const std::string& root) {
    std::optional<double> tightest;
    std::ifstream groups = open_kernel_file(root + "/proc/self/cgroup");
    // Each line is "number:controllers:path". Version 2 names no controllers.
    std::string number, controllers, path;
    while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
           std::getline(groups, path)) {
        const bool limits_cpu = ("," + controllers + ",").find(",cpu,") != std::string::npos;
        if (!controllers.empty() && !limits_cpu) continue;
        const std::string mount = root + (limits_cpu ? "/sys/fs/cgroup/cpu" : "/sys/fs/cgroup");
        // A container may see its own group at the mount, yet be told the host's path to it.
        for (path += '/'; path.find('/') != std::string::npos;) {
            path.erase(path.rfind('/'));
            if (const auto quota = quota_of_group(mount + path))
                tightest = std::min(*quota, tightest.value_or(*quota));
        }
    }
    return tightest;
}

std::size_t usable_cores() {
    const std::size_t cores = cores_in_mask();
#ifdef __linux__
    // A share of a core is worth a thread: with 1.5 cores, two do more than one.
    if (const auto quota = cpu_quota(); quota && *quota < static_cast<double>(cores))
        return static_cast<std::size_t>(std::ceil(*quota));
#endif
    return cores;
}

} // namespace gdmocde::detail
