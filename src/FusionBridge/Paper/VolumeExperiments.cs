using System.Numerics.Tensors;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Paper;

/// <summary>The paper's 3D experiments: volumes known on a few central planes.</summary>
internal static class VolumeExperiments
{
    // The paper gives none of these. Both phantoms reach 1.7 from the origin, so the last shell needs degree 24,
    // which 24 circles of 48 points just sample.
    private const int BandLimit = 14, Shells = 28, Circles = 24, PointsPerCircle = 48, Size = 56;
    private const double VoxelSize = 0.1, ConeDegrees = 9, BadError = 0.2, ObjectLevel = 0.1;

    private static readonly Vector3D[] ConeAxes =
    [
        .. from theta in new[] { 0, 0.25, 0.5, 0.75, 1 }
           from phi in new[] { 0, 0.5, 1 }
           select (double.SinPi(theta) * CircleBasis.DirectionOf(Math.PI * phi)) with { Z = double.CosPi(theta) },
    ];

    public static ExperimentResult Smiley(Trials trials) => Run(
        trials,
        "The face, drawn out from z = 0 to 1.4.",
        Phantoms.SmileyColumn,
        [Slice(0), Slice(0.7), Slice(1.4)],
        [
            Plentiful,
            .. Each(trials, seed => new("random", "removed", Outside(Random(seed).Take(Circles)))),
            .. Each(trials, seed => new("random", "kept", [.. Random(seed).Where(InCone).Take(Circles)])),
            .. new double?[] { null, 1, 1.5, 3 }.SelectMany(k => Uniform(trials, k)),
        ]);

    public static ExperimentResult Minion(Trials trials) => Run(
        trials,
        "A small robot.",
        Phantoms.Minion,
        [Brightest("front", (v, x, y, depth) => v[x, y, depth]), Brightest("side", (v, x, y, depth) => v[depth, y, x])],
        [Plentiful, .. Uniform(trials, k: 1.5), .. Uniform(trials, k: 3)]);

    /// <summary>The paper's first trial: no cones, and more than enough circles for the degree.</summary>
    private static Sampling Plentiful => new("plentiful", "none", Hemisphere(2 * Circles), Degree: Circles + 4);

    private static IEnumerable<Sampling> Each(Trials trials, Func<int, Sampling> sampling) =>
        trials.Seeds.Select(seed => sampling(seed) with { Seed = seed });

    /// <summary>Even normals, turned at random: with so few, how many fall in the cones depends on the turn.</summary>
    private static IEnumerable<Sampling> Uniform(Trials trials, double? k) => Each(trials, seed =>
    {
        Vector3D[] draws = [.. Random(seed).Take(2)];
        var turn = Rotation.About(draws[0], Math.PI * draws[1].Z);
        return new("uniform", "removed", Outside(Hemisphere(Circles).Select(normal => turn * normal)), k);
    });

    // Opposite normals give the same plane.
    private static Vector3D[] Hemisphere(int count) => Vector3D.EvenDirections(2 * count)[..count];

    private static IEnumerable<Vector3D> Random(int seed) => Trials.RandomDirections(new Random(seed));

    private static bool InCone(Vector3D normal) =>
        ConeAxes.Any(axis => Math.Abs(axis.Dot(normal)) > double.CosPi(ConeDegrees / 180));

    private static Vector3D[] Outside(IEnumerable<Vector3D> normals) => [.. normals.Where(normal => !InCone(normal))];

    private static ExperimentResult Run(
        Trials trials, string setting, GaussianMixture phantom, View[] views, Sampling[] samplings)
    {
        var subject = new Subject(phantom, flat: false, BandLimit, Shells, trials.Workers);
        Volume truth = InverseTransform.ToVolume(phantom.TransformAt, BandLimit, Size, VoxelSize, trials.Workers);
        float level = (float)ObjectLevel * truth.Data.Max();
        var results = trials.Run(samplings, Try);
        return new(
            $"{setting} Chosen by direct sum, on {Shells} shells out to {BandLimit}. A great circle has "
            + $"{PointsPerCircle} points, or ⌈k·r⌉. Normals within the {ConeDegrees}° cones are removed, or alone "
            + "kept. Errors are relative RMS against the truth within the band limit. A bad point is off by over "
            + "20%; the object is where the truth is over 10% of its peak.",
            new
            {
                Voxels = truth.Data.Length,
                ObjectVoxels = truth.Data.Count(value => value > level),
                Runs = results.Select(result => result.Row),
            },
            [.. results.Where(result => result.Row.Seed is null or 1).Select(result => result.Figure)]);

        (Row Row, Figure Figure) Try(Sampling s)
        {
            SlicePattern pattern = s.K is double k
                ? SlicePattern.PlanesByRadius(s.Normals, k)
                : SlicePattern.Planes(s.Normals, PointsPerCircle);
            FusedTransform fusion = FusedTransform.Of(
                pattern, subject.Measured, RootSelector.DirectSum, new() { Degree = s.Degree }, trials.OneThread);
            (Volume em, Volume fused) = (Map(fusion.EmOnly), Map(fusion.Fused));
            var row = new Row(
                s.Spread,
                s.Cones,
                s.K,
                s.Seed,
                s.Normals.Length,
                Error(em),
                Error(fused),
                Error(Map(subject.WithBetterRoots(fusion))),
                BadPoints(em, level),
                BadPoints(fused, level),
                BadPoints(em, float.NegativeInfinity),
                BadPoints(fused, float.NegativeInfinity),
                fusion.Shells.Count(shell => shell.FellBack));
            return (row, new(s.Name, () => views.Aggregate(
                new Panels(s.Name),
                (panels, view) => panels.Row(view.Label, view.Of(truth), view.Of(em), view.Of(fused))).ToSvg()));
        }

        Volume Map(HarmonicTransform transform) => transform.ToVolume(Size, VoxelSize, trials.OneThread);

        double Error(Volume map) =>
            TensorPrimitives.Distance<float>(map.Data, truth.Data) / TensorPrimitives.Norm<float>(truth.Data);

        int BadPoints(Volume map, float above) =>
            map.Data.Zip(truth.Data, (found, right) => (Error: Math.Abs(found - right), Truth: right))
                .Count(voxel => voxel.Truth > above && voxel.Error > BadError * Math.Abs(voxel.Truth));
    }

    private static View Slice(double z) => new(
        FormattableString.Invariant($"z = {z}"),
        volume => new(volume.Plane(volume.Centre + (int)Math.Round(z / VoxelSize)).ToArray(), Size));

    private static View Brightest(string side, Func<Volume, int, int, int, float> voxel) => new(
        $"greatest density, from the {side}",
        volume => Picture.Of(Size, Size, (x, y) => Enumerable.Range(0, Size).Max(depth => voxel(volume, x, y, depth))));

    private sealed record View(string Label, Func<Volume, Picture> Of);

    private sealed record Sampling(
        string Spread, string Cones, Vector3D[] Normals, double? K = null, int? Degree = null, int? Seed = null)
    {
        public string Name => $"{Spread}-cones-{Cones}" + (K is null ? "" : FormattableString.Invariant($"-k-{K}"));
    }

    private sealed record Row(
        string Normals,
        string Cones,
        double? K,
        int? Seed,
        int Circles,
        double ErrorEm,
        double ErrorFused,
        double ErrorBetterRoots,
        int BadInObjectEm,
        int BadInObjectFused,
        int BadPointsEm,
        int BadPointsFused,
        int ShellsFellBack);
}
