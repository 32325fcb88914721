using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using FusionBridge.Contract.V1;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using static FusionBridge.Contract.V1.FuseShell.Types;
using Array = FusionBridge.Contract.V1.Array;

namespace FusionBridge.Contract.Tasks;

internal static class FuseShellTask
{
    // The library refuses a fit whose matrices would take more.
    private const double MostMemoryBytes = 2e9;
    private const int BytesPerDirection = 128;

    public static Work Plan(FuseShell task, ArrayReader arrays) =>
        new("", (_, cancellation) => Run(task, arrays, cancellation), _ => Estimate(task));

    private static bool IsCircle(FuseShell task) => task.Directions?.Shape.Count == 1;

    /// <summary>A matrix of samples by harmonics, with its decomposition and their workspace.</summary>
    private static Cost Estimate(FuseShell task)
    {
        double samples = task.Directions?.Shape.FirstOrDefault() ?? 0, points = task.At?.Shape.FirstOrDefault() ?? 0;
        double harmonics = !task.HasDegree ? 3 * samples
            : IsCircle(task) ? 2.0 * task.Degree
            : Math.Pow(task.Degree + 1.0, 2);
        double matrices = Math.Clamp(4 * sizeof(double) * samples * harmonics, 0, MostMemoryBytes);
        return new(long.CreateSaturating(matrices + BytesPerDirection * Math.Abs(samples + points)), BoxSize: 0);
    }

    private static WorkResult Run(FuseShell task, ArrayReader arrays, CancellationToken cancellation)
    {
        var options = new ShellOptions
        {
            Degree = task.HasDegree ? task.Degree : null,
            CoefficientSize = task.HasCoefficientSize ? task.CoefficientSize : null,
        };
        options = task.HasRankTolerance ? options with { RankTolerance = task.RankTolerance } : options;
        double[]? weights = task.Weights is null ? null : arrays.Numbers("weights", task.Weights);
        ShellSampling sampling = IsCircle(task)
            ? ShellSampling.OnCircle(Radians("directions", task.Directions, arrays), options, weights)
            : ShellSampling.OnSphere(Vectors("directions", task.Directions, arrays), options, weights);
        Complex[] samples = arrays.ComplexNumbers("values", task.Values);
        FusedShell shell = sampling.Fuse(samples, task.Intensity, SelectorOf(task.Selector));

        int terms = shell.EmOnly.Coefficients.Count;
        double[] candidates = [.. shell.Candidates.SelectMany(series => series.Coefficients)];
        List<Product> products =
        [
            Product.Text("report.json", Report(sampling, shell)),
            Product.Values("candidates", candidates, ElementType.Float64, shell.Candidates.Count, terms),
        ];
        Vector3D[]? points = task.At is null ? null
            : IsCircle(task) ? [.. Radians("at", task.At, arrays).Select(CircleBasis.DirectionOf)]
            : Vectors("at", task.At, arrays);
        foreach ((string name, HarmonicSeries series) in new[] { ("fused", shell.Fused), ("em_only", shell.EmOnly) })
        {
            products.Add(Product.Values(name, series.Coefficients.ToArray(), ElementType.Float64, terms));
            if (points is not null)
            {
                var values = new Complex[points.Length];
                new Workers(1, cancellation).For(points.Length, index => values[index] = series.At(points[index]));
                products.Add(Product.Values($"{name}_values", values, ElementType.Complex128, values.Length));
            }
        }

        return new(products);
    }

    private static string Report(ShellSampling sampling, FusedShell shell) => new JsonObject
    {
        ["intensity"] = shell.Intensity,
        ["lower_bound"] = Finite(shell.LowerBound),
        ["roots"] = new JsonArray([.. shell.Roots.Select(root => JsonValue.Create(Finite(root)))]),
        ["choice"] = shell.Choice,
        ["estimate"] = Finite(shell.Estimate),
        ["outcome"] = JsonNamingPolicy.SnakeCaseLower.ConvertName(shell.Outcome.ToString()),
        ["degree"] = sampling.Degree,
        ["rank"] = sampling.Rank,
    }.ToJsonString();

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    private static double[] Radians(string what, Array? degrees, ArrayReader arrays) =>
        [.. arrays.Numbers(what, degrees).Select(double.DegreesToRadians)];

    private static Vector3D[] Vectors(string what, Array? array, ArrayReader arrays)
    {
        double[] numbers = arrays.Numbers(what, array, axes: 2);
        return array!.Shape[1] == 3
            ? [.. numbers.Chunk(3).Select(row => new Vector3D(row[0], row[1], row[2]))]
            : throw Failures.BadRequest(
                $"The array \"{what}\" has {array.Shape[1]} columns, but needs 3.", "Give x, y and z.");
    }

    private static RootSelector SelectorOf(Selector selector) => selector switch
    {
        Selector.Unspecified => ShellSampling.DefaultSelector,
        Selector.AreaWeighted => RootSelector.AreaWeighted,
        Selector.DirectSum => RootSelector.DirectSum,
        Selector.Interpolated => RootSelector.Interpolated,
        Selector.Stability => RootSelector.Stability,
        Selector.Positivity => RootSelector.Positivity,
        _ => throw Failures.UnknownChoice(selector),
    };
}
