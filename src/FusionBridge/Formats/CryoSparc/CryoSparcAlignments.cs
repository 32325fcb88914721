using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Formats;

/// <summary>
/// A particle's pose in RELION's terms, with its class and half set counted from 1 (0 for no half set).
/// </summary>
internal readonly record struct Alignment(Pose Pose, double ClassNumber, double HalfSet);

/// <summary>
/// The 3D alignments of a cryoSPARC file: one from a refinement, or one for each class of a classification.
/// </summary>
internal sealed class CryoSparcAlignments
{
    private const string Single = "alignments3D/", Stacked = "alignments3D_multi/", PerClass = "alignments_class_";
    private readonly List<(Func<double>? Posterior, Func<Alignment> Read)> _candidates = [];

    public CryoSparcAlignments(CryoSparcDataset dataset)
    {
        if (dataset.Elements($"{Single}pose") > 0)
        {
            Add(dataset, Single, 0, dataset.Number($"{Single}class") ?? (() => 0));
            return;
        }

        foreach (int k in Enumerable.Range(0, dataset.Elements($"{Stacked}pose") / 3))
        {
            Add(dataset, Stacked, k, () => k);
        }

        foreach (int k in Enumerable.Range(0, int.MaxValue).TakeWhile(k => dataset.Elements($"{PerClass}{k}/pose") > 0))
        {
            Add(dataset, $"{PerClass}{k}/", 0, () => k);
        }
    }

    public bool Any => _candidates.Count > 0;

    public static bool IsIn3D(string field) =>
        new[] { Single, Stacked, PerClass }.Any(group => field.StartsWith(group, StringComparison.Ordinal));

    public static bool IsPose(string field) => IsIn3D(field) && field.EndsWith("/pose", StringComparison.Ordinal);

    /// <summary>Whether a refinement's poses lie beside a classification's, as they may in an exported file.</summary>
    public static bool AreOfTwoJobs(CryoSparcDataset dataset) => dataset.Elements($"{Single}pose") > 0
        && dataset.Elements($"{Stacked}pose") + dataset.Elements($"{PerClass}1/pose") > 0;

    /// <summary>The current row's alignment to its likeliest class.</summary>
    public Alignment Read() =>
        (_candidates.Count == 1 ? _candidates[0] : _candidates.MaxBy(c => c.Posterior?.Invoke())).Read();

    /// <summary>
    /// cryoSPARC's rotation takes the image's frame into the map's, which is the inverse of RELION's.
    /// </summary>
    private static Pose ToPose(Vector3D axisTimesRadians) => Pose.FromRotation(
        axisTimesRadians.Length == 0 ? Rotation.Identity : Rotation.About(axisTimesRadians, -axisTimesRadians.Length));

    private void Add(CryoSparcDataset dataset, string group, int slot, Func<double> classIndex)
    {
        Func<double>[] pose = Needed("pose", 3), shift = Needed("shift", 2);
        Func<double>? split = Shared("split"), alignedAt = Shared("psize_A"), stored = dataset.Number("blob/psize_A");
        _candidates.Add((dataset.Number($"{group}class_posterior", slot), () =>
        {
            // Shifts count the pixels of the alignment, which may have been binned.
            double pixelSize = alignedAt?.Invoke() is > 0 and var size ? size : stored?.Invoke() ?? double.NaN;
            Pose angles = ToPose(new(pose[0](), pose[1](), pose[2]()));
            return new Alignment(
                angles with
                {
                    ShiftXAngstrom = (float)(shift[0]() * pixelSize),
                    ShiftYAngstrom = (float)(shift[1]() * pixelSize),
                },
                classIndex() + 1,
                split?.Invoke() + 1 ?? 0);
        }
        ));

        Func<double>[] Needed(string field, int count) =>
        [
            .. Enumerable.Range(slot * count, count).Select(element => dataset.Number(group + field, element)
                ?? throw new InputException(
                    dataset.Path, null, $"It has poses, but no {group}{field}.", "Export the particles again.")),
        ];

        Func<double>? Shared(string field) =>
            dataset.Number(group + field, dataset.Elements(group + field) > slot ? slot : 0);
    }
}
