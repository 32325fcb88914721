using System.Text.Json;
using FusionBridge.Numerics;

namespace FusionBridge.Tests.Numerics;

public sealed class SphericalHarmonicsTests
{
    private static readonly Vector3D Somewhere = new Vector3D(0.3, -0.5, 0.7).Normalized();

    [Theory]
    [InlineData(0.6, 0.1, -0.4)]
    [InlineData(0, 0, 1)]
    [InlineData(1e-7, 0, -1)]
    [InlineData(1, 1, 0)]
    public void The_addition_theorem_holds_to_degree_100(double x, double y, double z)
    {
        Vector3D other = new Vector3D(x, y, z).Normalized();
        double[] here = Values(100, Somewhere), there = Values(100, other);
        (double cos, double legendre, double before) = (Somewhere.Dot(other), 1, 0);
        for (int l = 0; l <= 100; l++)
        {
            double sum = Enumerable.Range(l * l, 2 * l + 1).Sum(i => here[i] * there[i]);
            Assert.Equal((2 * l + 1) / (4 * Math.PI) * legendre, sum, 1e-12);
            (legendre, before) = (((2 * l + 1) * cos * legendre - l * before) / (l + 1), legendre);
        }
    }

    [Fact]
    public void They_are_orthonormal_at_degree_100()
    {
        (int Degree, int Order)[] picks = [(0, 0), (98, 0), (100, 0), (98, 37), (100, 37), (100, -37), (100, 100)];
        var harmonics = new SphericalHarmonics(100);
        var values = new double[harmonics.Count];
        var gram = new double[picks.Length, picks.Length];
        int[] terms = [.. picks.Select(pick => SphericalHarmonics.IndexOf(pick.Degree, pick.Order))];
        (int, int)[] pairs = [.. from i in terms.Index() from j in terms.Index() select (i.Index, j.Index)];
        foreach ((Vector3D direction, double weight) in Quadrature.OnSphere(200))
        {
            harmonics.Evaluate(direction, values);
            foreach ((int i, int j) in pairs)
            {
                gram[i, j] += weight * values[terms[i]] * values[terms[j]];
            }
        }

        Assert.All(pairs, pair => Assert.Equal(pair.Item1 == pair.Item2 ? 1 : 0, gram[pair.Item1, pair.Item2], 1e-9));
    }

    [Fact]
    public void They_agree_with_SciPy()
    {
        const string script = """
            import numpy as np
            from scipy.special import sph_harm
            azimuth, polar = np.arctan2(-0.5, 0.3), np.arctan2(np.hypot(0.3, 0.5), 0.7)
            def real(l, m):
                y = (-1) ** m * sph_harm(abs(m), l, azimuth, polar) * (np.sqrt(2) if m else 1)
                return float(y.imag if m < 0 else y.real)
            print([real(l, m) for l in range(61) for m in range(-l, l + 1)])
            """;
        string output = Shell.Run(External.Python("scipy"), ".", "-c", script).Succeeded().Output;

        Assert.Equal(
            JsonSerializer.Deserialize<double[]>(output)!, Values(60, Somewhere), (a, b) => Math.Abs(a - b) < 1e-11);
    }

    private static double[] Values(int degree, Vector3D direction)
    {
        var harmonics = new SphericalHarmonics(degree);
        var values = new double[harmonics.Count];
        harmonics.Evaluate(direction, values);
        return values;
    }
}
