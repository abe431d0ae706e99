#ifndef TIMBREL_FEATURES_MATH_VECTOR_MATH_H_
#define TIMBREL_FEATURES_MATH_VECTOR_MATH_H_

#include <array>
#include <complex>
#include <span>
#include <vector>

// The inner loops of the features, on the widest vectors that the processor has.
namespace timbrel {

// power[k] = re^2 + im^2, from interleaved pairs.
void SquaredMagnitudes(const float* interleaved, std::span<float> power);

// The step between the transform of a real signal and that of its samples taken in pairs. With
// a = bins[k] and b the conjugate of its mirror image, bins[k] = gain (a + b + turns[k] (a - b)),
// and the mirror image becomes the conjugate of gain (a + b - turns[k] (a - b)). Both end bins
// stay.
void CombineMirroredBins(std::span<std::complex<float>> bins, const std::complex<float>* turns,
                         float gain);

// x = 10 log10(max(x, floor)). `floor` must be positive.
void ToDecibels(std::span<float> values, float floor);
// The same from one array to another.
void DecibelsOf(const float* power, float floor, std::span<float> levels);

void SquareRoots(std::span<float> values);

// x = exp(max(x - shift, least)), where x - shift is at most 0.
void Exponentials(std::span<float> values, float shift, float least);

struct AdamStep {
  float mean_step;    // The share by which the running mean of a gradient moves toward it.
  float square_step;  // The same for its square.
  float kept;         // The share of a value that does not decay.
  float rate;
};

// Updates both running means, and then values[i] = kept values[i] - rate means[i] /
// sqrt(squares[i]).
void TakeAdamStep(const AdamStep& step, const float* gradient, float* means, float* squares,
                  std::span<float> values);

// out[i] = a[i] * b[i]
void MultiplyElements(const float* a, const float* b, std::span<float> out);

// out[i] = min(a[i], b[i])
void LeastOf(const float* a, const float* b, std::span<float> out);

// out[i] += factor * x[i]
void AddScaled(const float* x, float factor, std::span<float> out);

// The greatest value; `values` must not be empty.
float MaxOf(std::span<const float> values);

float SumOf(std::span<const float> values);

// The sum of a[i] * b[i]; `b` is at least as long as `a`.
float DotOf(std::span<const float> a, std::span<const float> b);

// The sum of weights[i] * max(0, values[i] - (lower[i] + upper[i]) / 2).
float WeightedExcess(std::span<const float> weights, const float* values, const float* lower,
                     const float* upper);

// The sums of x[k], (k - centre) x[k] and (k - centre)^2 x[k].
std::array<float, 3> IndexMoments(std::span<const float> x, float centre);

// The sums of x^2, x^3 and x^4.
std::array<float, 3> PowerSums(std::span<const float> x);

// Appends each k from `first` up to `end` at which x is at least `threshold`, above x[k - 1] and
// not under x[k + 1]. Both neighbours must exist.
void FindSummits(const float* x, int first, int end, float threshold, std::vector<int>& summits);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_MATH_VECTOR_MATH_H_
