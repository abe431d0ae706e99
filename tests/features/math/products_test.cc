#include "features/math/products.h"

#include <cmath>

#include "base/random.h"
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
