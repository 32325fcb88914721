using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace FusionBridge.Tests.Fusion.Harmonic;

public sealed class ShellPropertyTests
{
    [Fact]
    public void Both_roots_fit_the_samples_and_have_the_given_power() => ForRandomShells((data, shell) =>
    {
        Assert.Equal(2, shell.Candidates.Count);
        foreach (HarmonicSeries series in shell.Candidates)
        {
            foreach ((Vector3D u, Complex value) in data.Directions.Zip(data.Values))
            {
                Assert.Equal(0, (series.At(u) - value).Magnitude, 1e-8);
                Assert.Equal(0, (series.At(-u) - Complex.Conjugate(value)).Magnitude, 1e-8);
            }

            double power = series.Basis.Rule(2 * series.Degree).Integrate(u => Math.Pow(series.At(u).Magnitude, 2));
            Assert.Equal(1, power / data.Intensity, 1e-9);
        }
    });

    [Fact]
    public void The_EM_root_is_the_mean_of_the_two() => ForRandomShells((_, shell) =>
    {
        Assert.True(shell.Roots[0] > shell.Roots[1]);
        Assert.Equal(shell.EmOnly.Constant, shell.Roots.Average(), 1e-9 * Math.Sqrt(shell.Intensity));
    });

    [Fact]
    public void The_lower_bound_is_the_power_of_the_minimum_norm_fit() => ForRandomShells((data, shell) =>
    {
        (Matrix<Complex> design, Vector<Complex> values) = PapersSystem(data, shell.EmOnly.Degree);
        double power = Math.Pow((design.PseudoInverse() * values).L2Norm(), 2) * (data.OnSphere ? 1 : 2 * Math.PI);

        Assert.Equal(1, shell.LowerBound / power, 1e-7);
    });

    [Fact]
    public void The_roots_and_the_bound_are_those_of_the_papers_quadratic() => ForRandomShells((data, shell) =>
    {
        (Matrix<Complex> design, Vector<Complex> values) = PapersSystem(data, shell.EmOnly.Degree);
        Matrix<Complex> inverse = design.RemoveColumn(0).PseudoInverse();
        Vector<Complex> fit = inverse * values, ones = inverse * design.Column(0);
        double factor = data.OnSphere ? 1 : 2 * Math.PI;
        double a = 1 + Math.Pow(ones.L2Norm(), 2), c = Math.Pow(fit.L2Norm(), 2);
        double b = fit.ConjugateDotProduct(ones).Real;
        double spread = Math.Sqrt(b * b - a * (c - data.Intensity / factor));

        Assert.Equal((b + spread) / a, shell.Roots[0], 1e-6 * Math.Sqrt(data.Intensity));
        Assert.Equal((b - spread) / a, shell.Roots[1], 1e-6 * Math.Sqrt(data.Intensity));
        Assert.Equal(1, shell.LowerBound / (factor * (c - b * b / a)), 1e-6);
    });

    [Fact]
    public void Below_the_bound_the_result_is_the_EM_only_fit() => ForRandomShells((data, shell) =>
    {
        FusedShell starved = (data with { Intensity = 0.999 * shell.LowerBound }).Fuse();

        Assert.Equal(ShellOutcome.BelowLowerBound, starved.Outcome);
        Assert.Empty(starved.Roots);
        Assert.Equal(shell.EmOnly.Coefficients, starved.Fused.Coefficients);
    });

    [Fact]
    public void Blocked_roots_equal_those_of_fitting_anew() => ForRandomShells((data, shell) =>
    {
        // At the lower degree there are more samples than harmonics of one parity or both.
        foreach (int degree in data.Values.Length > 1 ? new[] { shell.EmOnly.Degree, shell.EmOnly.Degree - 1 } : [])
        {
            var options = new ShellOptions { Degree = degree };
            double[][] blocked = BlockedRoots.Of(data.Sample(options), data.Values, data.Intensity);
            for (int left = 0; left < blocked.Length; left += 3)
            {
                double[] weights = [.. data.Values.Select((_, i) => i == left ? 0.0 : 1)];
                FusedShell anew = data.Sample(options, weights).Fuse(data.Values, data.Intensity);
                double[] roots = anew.FellBack ? [anew.EmOnly.Constant, anew.EmOnly.Constant] : [.. anew.Roots];
                Assert.Equal(roots, blocked[left], (a, b) => Math.Abs(a - b) < 1e-5 * Math.Sqrt(data.Intensity));
            }
        }
    });

    private static void ForRandomShells(Action<RandomShell, FusedShell> check)
    {
        Assert.All(Enumerable.Range(0, 120), seed =>
        {
            RandomShell data = RandomShell.From(seed, onSphere: seed % 2 == 0);
            check(data, data.Fuse());
        });
    }

    /// <summary>
    /// The paper's A or B, complex and with the constant column first, on the samples and their opposites.
    /// </summary>
    private static (Matrix<Complex> Design, Vector<Complex> Values) PapersSystem(RandomShell data, int degree)
    {
        Vector3D[] directions = [.. data.Directions, .. data.Directions.Select(u => -u)];
        return (
            Matrix<Complex>.Build.DenseOfRows(directions.Select(u => data.OnSphere ? Spherical(u) : Circular(u))),
            Vector<Complex>.Build.DenseOfEnumerable(data.Values.Concat(data.Values.Select(Complex.Conjugate))));

        IEnumerable<Complex> Circular(Vector3D u) =>
            Enumerable.Range(-degree, 2 * degree + 1).OrderBy(Math.Abs).Select(k => Complex.Pow(new(u.X, u.Y), k));

        IEnumerable<Complex> Spherical(Vector3D u)
        {
            var real = new double[(degree + 1) * (degree + 1)];
            new SphericalHarmonics(degree).Evaluate(u, real);
            return from l in Enumerable.Range(0, degree + 1)
                   from m in Enumerable.Range(-l, 2 * l + 1)
                   let cos = real[SphericalHarmonics.IndexOf(l, Math.Abs(m))]
                   let sin = real[SphericalHarmonics.IndexOf(l, -Math.Abs(m))]
                   select m == 0 ? cos : new Complex(cos, Math.Sign(m) * sin) / Math.Sqrt(2);
        }
    }
}
