// Pressures and multifractal spectra for the map x ↦ ρx mod 1.
#pragma once

#include "benchmark/statistics.hpp"
#include "theory/line.hpp"

namespace upscaling {

// P(factor · U): the logarithm of the leading eigenvalue of (Lf)(x) = Σ e^{factor · U(y)} f(y) over ρy = x mod 1.
double pressure(const Potential& u, double factor, int rho);

// α_n = −log₂ μ₊[cell] / n for each of a line's 2ⁿ cells.
Vector holder_exponents(const Line& line);

// Points (α, f). By counting: f = log₂(cells with the exponent α) / n, which is 1 + log₂(their total length) / n.
Samples counted_spectrum(const Vector& exponents);
// By the moments of orders −6 to 6, as Chhabra and Jensen do. It is free of the count's bias of order log n / n.
Samples moment_spectrum(const Vector& exponents);

// 1 + c*(α), where c* is the Legendre transform of c(q) = 1 − log₂(m0^q + m1^q).
double binomial_spectrum(double m0, double alpha);

} // namespace upscaling
