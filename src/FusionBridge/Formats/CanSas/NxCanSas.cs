using FusionBridge.Scattering;
using PureHDF;
using PureHDF.VOL.Native;

namespace FusionBridge.Formats;

/// <summary>
/// NXcanSAS: an HDF5 file whose entries hold groups of the class SASdata, with the datasets Q, I and I's uncertainties.
/// An I of two dimensions over a Q of one is a series of curves.
/// </summary>
internal static class NxCanSas
{
    /// <summary>An entry, perhaps a sub-entry, and the data.</summary>
    private const int MaxDepth = 3;

    /// <summary>The most texts in an attribute, which has one for each axis at most.</summary>
    private const int MaxAxes = 32;

    /// <summary>A group takes about a thousand reads, and a long series has a few million values.</summary>
    private const int MaxReads = 10_000_000, MaxValues = 20_000_000;

    private const string Export = "Export the curve as text, with columns of q, intensity and error.";

    /// <summary>Drafts of the standard had the class under each of these names.</summary>
    private static readonly string[] ClassAttributes = ["canSAS_class", "SAS_class", "NX_class"];

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start is [0x89, ..] && start[1..].StartsWith("HDF\r\n\u001A\n"u8);

    public static List<CurveTable> Read(string path, FileScope scope)
    {
        if (scope.Root is not null)
        {
            throw new InputException(
                path,
                null,
                "This is an HDF5 file. It may link to any other file, so a server with a root does not open it.",
                Export);
        }

        using var stream = new BoundedStream(path, MaxReads);
        try
        {
            using var file = H5File.Open(stream, leaveOpen: true);
            (string Name, IH5Group Group)[] data = [.. DataGroups(file, "", depth: 1)];
            List<CurveTable> curves = [.. data.SelectMany(found => CurvesOf(found.Name, found.Group, path))];
            return curves.Count > 0 ? curves : throw WithoutCurve(file, hasData: data.Length > 0, path);
        }
        catch (Exception e) when (e is not (InputException or OperationCanceledException))
        {
            // PureHDF reports whatever it cannot follow as a plain Exception.
            throw new InputException(
                path, null, "This is an HDF5 file, but no NXcanSAS curve can be read from it.", Export, e);
        }
    }

    private static IEnumerable<(string Name, IH5Group Group)> DataGroups(IH5Group parent, string path, int depth) =>
        parent.Children().OfType<IH5Group>().OrderBy(group => group.Name, StringComparer.Ordinal).SelectMany(group =>
            ClassAttributes.Any(name => Text(group, name) == "SASdata") ? [($"{path}/{group.Name}", group)]
            : depth == 1 || (depth < MaxDepth && Text(group, "NX_class") == "NXsubentry")
                ? DataGroups(group, $"{path}/{group.Name}", depth + 1)
            : []);

    private static IEnumerable<CurveTable> CurvesOf(string name, IH5Group data, string path)
    {
        // A Q of two dimensions belongs to a detector's image, unless the first axis is something else, such as time.
        IH5Dataset? q = Dataset(data, "Q"), intensity = Dataset(data, Text(data, "signal") ?? "I");
        bool isSeries = (Text(data, "I_axes") ?? Text(data, "axes")) is { } axes && !axes.StartsWith('Q');
        if (q?.Space.Dimensions is not [.., > 0 and var length]
            || intensity?.Space.Dimensions is not { Length: 1 or 2 } shape
            || shape[^1] != length
            || q.Space.Rank > (isSeries ? shape.Length : 1))
        {
            return [];
        }

        string? errorName = Text(intensity, "uncertainties") ?? Text(intensity, "uncertainty");
        IH5Dataset? error = Dataset(data, errorName ?? "Idev");
        CurveAxis axis = CurveAxis.InUnit(Text(q, "units") ?? Text(q, "unit"), path);
        double[][] intensities = Rows(intensity, path), qs = Rows(q, path);
        double[][]? errors = error?.Space.Dimensions.SequenceEqual(shape) == true ? Rows(error, path) : null;
        return intensities.Select((row, i) => new CurveTable(
            shape.Length == 1 ? name : $"row {i + 1} of {name}", qs[qs.Length == 1 ? 0 : i], row, errors?[i], axis));
    }

    private static double[][] Rows(IH5Dataset dataset, string path)
    {
        ulong[] shape = dataset.Space.Dimensions;
        if (shape[^1] > RawCurve.MaxPoints || shape.Aggregate(1.0, (count, length) => count * length) > MaxValues)
        {
            throw new LimitExceededException(
                path, $"Its dataset {dataset.Name} has {string.Join(" x ", shape)} values, which is too many.", Export);
        }

        double[] values = (dataset.Type.Class, dataset.Type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, sizeof(double)) => dataset.Read<double[]>(),
            (H5DataTypeClass.FloatingPoint, sizeof(float)) => [.. dataset.Read<float[]>().Select(x => (double)x)],
            (H5DataTypeClass.FixedPoint, sizeof(int)) => [.. dataset.Read<int[]>().Select(x => (double)x)],
            (H5DataTypeClass.FixedPoint, sizeof(long)) => [.. dataset.Read<long[]>().Select(x => (double)x)],
            _ => throw new InputException(path, null, $"Its dataset {dataset.Name} holds no plain numbers.", Export),
        };
        SaxsFile.RequireFew(values.Length / (int)shape[^1], path);
        return [.. values.Chunk((int)shape[^1])];
    }

    private static IH5Dataset? Dataset(IH5Group group, string name) =>
        group.LinkExists(name) ? group.Get(name) as IH5Dataset : null;

    /// <summary>An attribute's text, or the first of its texts.</summary>
    private static string? Text(IH5Object holder, string name) =>
        holder.AttributeExists(name)
        && holder.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } attribute
        && attribute.Space.Dimensions is [] or [<= MaxAxes]
            ? attribute.Read<string[]>().FirstOrDefault()?.Trim()
            : null;

    private static InputException WithoutCurve(NativeFile file, bool hasData, string path)
    {
        (string what, string remedy) =
            hasData ? ("NXcanSAS with images but no curve", "Average them over the azimuth, as SasView or pyFAI does.")
            : file.LinkExists("frame_numbers")
                ? ("a series from BioXTAS RAW", "In RAW, average the peak's frames and save the profile as .dat.")
            : file.LinkExists("MDF") ? ("an EMAN2 map or stack", "Convert it to MRC with e2proc3d.py or e2proc2d.py.")
            : ("an HDF5 file, but not NXcanSAS", Export);
        return new ForeignFormat(what, remedy).Refusal(path);
    }
}
