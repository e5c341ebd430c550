// A host with its own Eigen, which instantiates the templates that the library does.
#include <gdmocde/json.hpp>

#include <Eigen/SparseCholesky>

#include <cstdio>

int main() {
    Eigen::SparseMatrix<double> matrix(3, 3);
    for (int i = 0; i < 3; ++i) matrix.insert(i, i) = 4;
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
    const Eigen::VectorXd own = factors.solve(Eigen::VectorXd::Ones(3));

    const gdmocde::Case system = gdmocde::case_from_json(R"({
      "load": [100, 100],
      "buses": [{"name": "A"}, {"name": "B", "load_share": 1}],
      "lines": [{"name": "AB", "from_bus": "A", "to_bus": "B", "reactance": 0.1, "limit": 60}],
      "thermal": [{"name": "far", "bus": "A", "p_min": 0, "p_max": 200, "cost_linear": 10},
                  {"name": "near", "bus": "B", "p_min": 0, "p_max": 200, "cost_linear": 30}]})");
    std::printf("%.2f %.0f\n", own[0], gdmocde::solve(system).schedules.at(0).cost);
}
