using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>Checks the arrays of a shell, which may come straight from a script or a client.</summary>
internal static class ShellArguments
{
    public const int MaxDegree = 1000;

    // A decomposition cannot be interrupted. This is degree 64 on 2,100 directions, which takes minutes.
    private const double MaxOperations = 1e10;
    private const double MaxMatrixEntries = 5e7;

    public static void CheckSamples(IReadOnlyList<Vector3D> directions, IReadOnlyList<double>? weights)
    {
        Require(directions.Count > 0, "The shell has no samples.", "Give at least one direction.");
        RequireEach(directions, "direction", u => double.IsNormal(u.Length), "finite and not zero");
        if (weights is not null)
        {
            RequireCount(weights.Count, directions.Count, "weight");
            RequireEach(weights, "weight", weight => double.IsFinite(weight) && weight >= 0, "finite and not negative");
            Require(weights.Any(weight => weight > 0), "Every weight is zero.", "Give at least one sample a weight.");
        }
    }

    public static void CheckValues(IReadOnlyList<Complex> values, int directions)
    {
        RequireCount(values.Count, directions, "value");
        RequireEach(values, "value", Complex.IsFinite, "finite");
    }

    public static void CheckIntensity(double intensity) => Require(
        double.IsFinite(intensity) && intensity >= 0,
        $"The intensity is {intensity}, but must be finite and not negative.",
        "Give the integral of |F|² over the unit circle or sphere.");

    public static void CheckOptions(ShellOptions options)
    {
        Require(
            options.Degree is null or (>= 0 and <= MaxDegree),
            $"The degree is {options.Degree}, but must be from 0 to {MaxDegree}.",
            "Leave it out to have it chosen.");
        Require(
            options.RankTolerance is >= 0 and < 1,
            $"The rank tolerance is {options.RankTolerance}, but must be at least 0 and below 1.",
            "Give the relative error of the values.");
        Require(
            options.CoefficientSize is null or > 0,
            $"The coefficient size is {options.CoefficientSize}, but must be positive.",
            "Leave it out to have the rank tolerance alone decide.");
    }

    /// <param name="harmonics">How many there are of both parities together.</param>
    public static void CheckCost(int directions, int degree, double harmonics)
    {
        double entries = directions * harmonics / 2;
        if (degree > MaxDegree || entries > MaxMatrixEntries
            || entries * Math.Min(directions, harmonics / 2) > MaxOperations)
        {
            throw new LimitExceededException(
                null, $"A fit of degree {degree} to {directions} directions is too large.", "Give a lower degree.");
        }
    }

    private static void RequireCount(int count, int directions, string noun) => Require(
        count == directions, $"There are {directions} directions, but {count} {noun}s.", $"Give one {noun} for each.");

    private static void RequireEach<T>(IReadOnlyList<T> items, string noun, Func<T, bool> isValid, string rule)
    {
        for (int i = 0; i < items.Count; i++)
        {
            if (!isValid(items[i]))
            {
                throw new InputException(null, $"sample {i}", $"The {noun} must be {rule}.", "Leave this sample out.");
            }
        }
    }

    private static void Require(bool condition, string problem, string remedy)
    {
        if (!condition)
        {
            throw new InputException(null, null, problem, remedy);
        }
    }
}
