#include <gdmocde/solve.hpp>

#include <iostream>

int main() {
    gdmocde::Thermal coal;
    coal.name = "coal";
    coal.p_min = 50;
    coal.p_max = 300;
    coal.cost_linear = 20;
    coal.emission_linear = 0.9;
    coal.ramp_up = coal.ramp_down = 60;

    gdmocde::Thermal gas = coal;
    gas.name = "gas";
    gas.cost_quadratic = 0.1;
    gas.emission_linear = 0.4;

    gdmocde::Renewable wind;
    wind.name = "wind";
    wind.p_max = {80, 40, 10};

    gdmocde::Case system;
    system.load = {300, 340, 380};
    system.thermal = {coal, gas};
    system.renewable = {wind};

    gdmocde::Options options;
    options.points = 5;
    try {
        const gdmocde::Result result = gdmocde::solve(system, options);
        for (const gdmocde::Reason& reason : result.reasons) std::cerr << reason.message << '\n';
        for (const gdmocde::Schedule& schedule : result.schedules)
            std::cout << "cost " << schedule.cost << ", emission " << schedule.emission << '\n';
        return result.status == gdmocde::Status::feasible ? 0 : 3;
    } catch (const gdmocde::InputError& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
}
