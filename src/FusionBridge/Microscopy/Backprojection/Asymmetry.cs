using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>How far a particle is from having a symmetry.</summary>
/// <param name="Share">
/// One less the correlation of the particle with its rotated copy, without noise and without the spherical part, which
/// has every symmetry. It is 0 where the symmetry holds, and about 1 where the copy is unrelated.
/// </param>
/// <param name="Error">The standard error of that share; infinite where the data say nothing.</param>
internal readonly record struct Asymmetry(double Share, double Error);

/// <summary>
/// Measures <see cref="Asymmetry"/> on the sums of two halves that were made without symmetry. Only places count that
/// both halves measured before and after the rotation, so blind spots do not pass for asymmetry. Every product has a
/// factor from each half, so noise does not either.
/// </summary>
internal sealed class AsymmetryMeter
{
    /// <summary>The first shell of a centred particle is nearly spherical.</summary>
    private const int FirstShell = 2;

    /// <summary>Each pair of places comes up from both ends, and interpolation ties neighbours together.</summary>
    private const double VarianceInflation = 3;

    /// <summary>A share is told only of a signal that stands so many standard errors above zero.</summary>
    private const double LeastSignificance = 5;

    private readonly FourierSums _first, _second;
    private readonly ShellStatistics _statistics;
    private readonly (Vector3D Place, int Shell, Pair Values)[] _samples;
    private readonly double[] _sphericalPart;

    public AsymmetryMeter(FourierSums first, FourierSums second, Workers workers)
    {
        (_first, _second, _statistics) = (first, second, ShellStatistics.Of(first, second, symmetryOrder: 1, workers));
        int last = first.Grid.Size / 2 - 2;
        IEnumerable<int> span = Enumerable.Range(-last, Math.Max(2 * last + 1, 0));
        _samples =
        [
            .. from z in span
               from y in span
               from x in span.Where(x => x >= 0)
               let place = new Vector3D(x, y, z)
               let shell = (int)(place.Length + 0.5)
               where shell >= FirstShell && shell <= last && double.IsFinite(_statistics.Noise[shell])
               let values = At(place)
               where double.IsFinite(values.Variance)
               select (place, shell, values),
        ];

        // A spherical shell's transform changes within one Fourier shell, so each distinct radius has its own mean.
        _sphericalPart = new double[(last + 1) * (last + 1)];
        foreach (var alike in _samples.GroupBy(sample => (int)sample.Place.Dot(sample.Place), sample => sample.Values))
        {
            _sphericalPart[alike.Key] = alike.Sum(pair => (pair.First + pair.Second).Real / 2 / pair.Variance)
                / alike.Sum(pair => 1 / pair.Variance);
        }
    }

    /// <summary>That of the group's generator which fails most surely.</summary>
    public Asymmetry Of(PointGroup group) => group.Generators
        .Where(generator => generator.Fold > 1)
        .Select(generator => Of(Rotation.About(generator.Axis, 2 * Math.PI / generator.Fold)))
        .MaxBy(asymmetry => asymmetry.Share - asymmetry.Error);

    private static double Dot(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;

    private Asymmetry Of(Rotation rotation)
    {
        double difference = 0, power = 0, differenceSquares = 0, powerSquares = 0;
        foreach ((Vector3D place, int shell, Pair here) in _samples)
        {
            // Shells count alike where their signal is above the noise, and ever less below it.
            Pair there = At(rotation * place);
            double signal = _statistics.Signal[shell];
            double noise = _statistics.Noise[shell] * (here.Variance + there.Variance);
            if (double.IsFinite(noise))
            {
                double weight = signal / Math.Pow(signal + noise / 4, 2), mean = _sphericalPart[(int)place.Dot(place)];
                double apart = weight * Dot(here.First - there.First, here.Second - there.Second);
                double whole = weight
                    * (Dot(here.First - mean, here.Second - mean) + Dot(there.First - mean, there.Second - mean));
                (difference, differenceSquares) = (difference + apart, differenceSquares + apart * apart);
                (power, powerSquares) = (power + whole, powerSquares + whole * whole);
            }
        }

        return power > LeastSignificance * Math.Sqrt(VarianceInflation * powerSquares)
            ? new(difference / power, Math.Sqrt(VarianceInflation * differenceSquares) / power)
            : new(0, double.PositiveInfinity);
    }

    private Pair At(Vector3D place)
    {
        Vector3 one = _first.Interpolate(_first.Padding * place), two = _second.Interpolate(_second.Padding * place);
        return new(new Complex(one.X, one.Y) / one.Z, new Complex(two.X, two.Y) / two.Z, 1.0 / one.Z + 1.0 / two.Z);
    }

    /// <summary>What the two halves say of one place.</summary>
    /// <param name="Variance">Of their difference, in units of one image's; infinite if a half says nothing.</param>
    private readonly record struct Pair(Complex First, Complex Second, double Variance);
}
