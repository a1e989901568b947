/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Least squares, by Eigen
 */

#include "least_squares.h"

#include <numeric>

#include <Eigen/QR>
#include <unsupported/Eigen/NonLinearOptimization>

namespace libcamera::padwalk {

namespace {

using Column = Eigen::Map<const Eigen::VectorXd>;

Column columnOf(const Numbers &numbers)
{
	return { numbers.data(), static_cast<Eigen::Index>(numbers.size()) };
}

Numbers numbersOf(const Eigen::VectorXd &column)
{
	return { column.data(), column.data() + column.size() };
}

/* As Eigen's solver wants it. */
struct Residuals {
	int values() const { return count; }

	int operator()(const Eigen::VectorXd &parameters, Eigen::VectorXd &result) const
	{
		result = columnOf(function(numbersOf(parameters)));
		return 0;
	}

	/* Eigen's own step is a share of the parameter, and so fails near zero. */
	int df(const Eigen::VectorXd &parameters, Eigen::MatrixXd &slopes) const
	{
		constexpr double kStep = 1e-6;

		Numbers moved = numbersOf(parameters);
		const Numbers here = function(moved);
		for (Eigen::Index i = 0; i < parameters.size(); i++) {
			moved[i] += kStep;
			slopes.col(i) = (columnOf(function(moved)) - columnOf(here)) / kStep;
			moved[i] = parameters[i];
		}
		return 0;
	}

	const std::function<Numbers(const Numbers &)> &function;
	int count;
};

} /* namespace */

Numbers fitLinear(const std::vector<Numbers> &rows, const Numbers &values)
{
	Eigen::MatrixXd matrix(rows.size(), rows.at(0).size());
	for (Eigen::Index i = 0; i < matrix.rows(); i++)
		matrix.row(i) = columnOf(rows[i]);

	return numbersOf(matrix.colPivHouseholderQr().solve(Eigen::VectorXd(columnOf(values))));
}

Numbers fitNonlinear(const std::function<Numbers(const Numbers &)> &residuals, const Numbers &start)
{
	Residuals problem = { residuals, static_cast<int>(residuals(start).size()) };
	Eigen::VectorXd parameters = columnOf(start);

	Eigen::LevenbergMarquardt<Residuals> solver(problem);
	solver.parameters.ftol = 1e-5;
	solver.minimize(parameters);
	return numbersOf(parameters);
}

double dot(const Numbers &first, const Numbers &second)
{
	return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

} /* namespace libcamera::padwalk */
