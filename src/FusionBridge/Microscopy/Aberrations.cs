using MathNet.Numerics;

namespace FusionBridge.Microscopy;

/// <summary>
/// The phases, in radians, that all images of an optics group share. Frequencies are magnified, in 1/Å.
/// </summary>
internal sealed class Aberrations(OpticsGroup optics)
{
    private readonly ZernikeTerm[] _even = Terms(optics.EvenZernike, firstDegree: 0);
    private readonly ZernikeTerm[] _odd = Terms(optics.OddZernike, firstDegree: 1);

    public double WavelengthAngstrom { get; } = Wavelength(1000 * optics.VoltageKilovolts);

    private double SphericalAngstrom => 1e7 * optics.SphericalAberrationMillimetres;

    /// <summary>The CTF's argument, but for defocus and phase plate.</summary>
    public double EvenPhase(double sx, double sy)
    {
        double square = sx * sx + sy * sy, cube = WavelengthAngstrom * WavelengthAngstrom * WavelengthAngstrom;
        double spherical = Math.PI / 2 * SphericalAngstrom * cube * square * square;
        return Math.Asin(optics.AmplitudeContrast) - spherical - Sum(_even, sx, sy);
    }

    /// <summary>The phase that beam tilt and the odd Zernike terms add to an image's transform.</summary>
    public double OddPhase(double sx, double sy)
    {
        double tilt = 1e-3 * (optics.BeamTiltXMilliradians * sx + optics.BeamTiltYMilliradians * sy);
        double coma = Math.Tau * SphericalAngstrom * WavelengthAngstrom * WavelengthAngstrom * (sx * sx + sy * sy);
        return Sum(_odd, sx, sy) - coma * tilt;
    }

    private static double Wavelength(double volts) => 12.2643247 / Math.Sqrt(volts * (1 + 0.978466e-6 * volts));

    private static double Sum(ZernikeTerm[] terms, double sx, double sy)
    {
        double sum = 0;
        foreach (ZernikeTerm term in terms)
        {
            double angle = Math.Abs(term.Order) * Math.Atan2(sy, sx);
            double radial = Polynomial.Evaluate(double.Hypot(sx, sy), term.Radial);
            sum += radial * (term.Order < 0 ? Math.Sin(angle) : Math.Cos(angle));
        }

        return sum;
    }

    private static ZernikeTerm[] Terms(IReadOnlyList<double> coefficients, int firstDegree)
    {
        var terms = new ZernikeTerm[coefficients.Count];
        for (int i = 0, n = firstDegree, m = -n; i < terms.Length; i++)
        {
            // The radial polynomial R(n, |m|) by powers of |s|, not normalised.
            double[] radial = new double[n + 1];
            int top = (n - Math.Abs(m)) / 2;
            for (int k = 0; k <= top; k++)
            {
                radial[n - 2 * k] = coefficients[i] * (k % 2 == 0 ? 1 : -1)
                    * SpecialFunctions.Binomial(n - k, k) * SpecialFunctions.Binomial(n - 2 * k, top - k);
            }

            terms[i] = new ZernikeTerm(m, radial);
            (n, m) = m < n ? (n, m + 2) : (n + 2, -n - 2);
        }

        return terms;
    }

    private sealed record ZernikeTerm(int Order, double[] Radial);
}
