#include "features/math/products.h"

#include <cmath>

#include "base/random.h"
#include "features/math/rough_products.h"
#include "tests/support/instruction_sets.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

Matrix RandomMatrix(int rows, int cols, Random& random) {
  Matrix matrix(rows, cols);
  for (float& value : matrix.values()) value = random.Noise();
  return matrix;
}

void ExpectProduct(const Matrix& product, const Matrix& a, const Matrix& b) {
  ASSERT_EQ(product.rows(), a.rows());
  ASSERT_EQ(product.cols(), b.cols());
  for (int r = 0; r < a.rows(); ++r) {
    for (int c = 0; c < b.cols(); ++c) {
      double sum = 0;
      for (int k = 0; k < a.cols(); ++k) sum += a(r, k) * b(k, c);
      ASSERT_NEAR(product(r, c), sum, 1e-4) << a.rows() << " " << a.cols() << " " << b.cols();
    }
  }
}

TEST(MultiplyTest, FollowsTheDefinitionAtAnyShape) {
  ForEachInstructionSet([] {
    Random random(1);
    for (const int rows : {1, 2, 7, 19, 53}) {
      for (const int inner : {5, 16, 37}) {
        for (const int cols : {1, 3, 4, 9, 16, 17, 32, 40, 49, 75}) {
          const Matrix a = RandomMatrix(rows, inner, random);
          const Matrix b = RandomMatrix(inner, cols, random);
          ExpectProduct(Multiply(a, b), a, b);
          ExpectProduct(MultiplyByTransposed(a, Transposed(b)), a, b);
        }
      }
    }
  });
}

TEST(MultiplyRoughlyTest, KeepsThreeDigitsInRowsAndColumnsOfAnyScale) {
  ForEachInstructionSet([] {
    Random random(3);
    for (const auto& [rows, inner, cols] :
         {std::array{32, 32, 32}, {37, 101, 75}, {65, 256, 33}, {5, 40, 40}, {40, 40, 3}}) {
      Matrix a = RandomMatrix(rows, inner, random);
      Matrix b = RandomMatrix(inner, cols, random);
      const Matrix exact = Multiply(a, b);
      const auto scale = [](int line) { return line == 1 ? 0 : std::ldexp(1.0F, line % 7 * -6); };
      for (int k = 0; k < inner; ++k) {
        for (int r = 0; r < rows; ++r) a(r, k) *= scale(r);
        for (int c = 0; c < cols; ++c) b(k, c) *= scale(c);
      }
      const Matrix product = MultiplyRoughly(a, b);
      ASSERT_EQ(product.rows(), rows);
      ASSERT_EQ(product.cols(), cols);
      EXPECT_EQ(MultiplyTransposedRoughly(Transposed(a), b), product);
      for (int r = 0; r < rows; ++r) {
        for (int c = 0; c < cols; ++c) {
          const double unit = scale(r) * scale(c);
          ASSERT_NEAR(product(r, c), unit * exact(r, c), 2e-3 * unit * std::sqrt(inner));
        }
      }
    }
  });
}

TEST(MultiplyRoughlyTest, DoesNotOverflowWhereEveryValueIsTheLargest) {
  ForEachInstructionSet([] {
    for (const int inner : {32, 33, 512, 2047}) {
      const Matrix a(inner, std::vector<float>(size_t{32} * inner, -3));
      const Matrix product = MultiplyRoughly(a, Transposed(a));
      for (const float sum : product.values()) ASSERT_NEAR(sum / inner, 9, 1e-3);
    }
  });
}

TEST(MultiplyTest, GivesARowTheSameValuesAloneAsAmongOthers) {
  ForEachInstructionSet([] {
    Random random(2);
    const Matrix a = RandomMatrix(53, 37, random);
    const Matrix b = RandomMatrix(37, 75, random);
    const Matrix turned = Transposed(b);
    for (const int row : {0, 17, 52}) {
      const std::array one = {row};
      EXPECT_EQ(Multiply(a.SelectRows(one), b), Multiply(a, b).SelectRows(one));
      EXPECT_EQ(MultiplyByTransposed(a.SelectRows(one), turned),
                MultiplyByTransposed(a, turned).SelectRows(one));
    }
  });
}

TEST(RowDotsTest, WeighsAnyStretchOfEachRow) {
  ForEachInstructionSet([] {
    Random random(3);
    const Matrix matrix = RandomMatrix(11, 40, random);
    for (const int size : {1, 7, 16, 37}) {
      const Matrix weights = RandomMatrix(1, size, random);
      Matrix column(40, 1);
      std::ranges::copy(weights.values(), &column(3, 0));
      ExpectProduct(Matrix(1, RowDots(matrix, weights.values(), 3)), matrix, column);
    }
  });
}

}  // namespace
}  // namespace timbrel
