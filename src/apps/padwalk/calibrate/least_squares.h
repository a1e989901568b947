/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Least squares, by Eigen
 */

#pragma once

#include <functional>
#include <vector>

namespace libcamera::padwalk {

using Numbers = std::vector<double>;

/* The factors that bring the sum of each of the \a rows closest to its value. */
Numbers fitLinear(const std::vector<Numbers> &rows, const Numbers &values);

/* The parameters near the \a start with the least sum of squares. There must be more residuals than those. */
Numbers fitNonlinear(const std::function<Numbers(const Numbers &parameters)> &residuals, const Numbers &start);

double dot(const Numbers &first, const Numbers &second);

} /* namespace libcamera::padwalk */
