using System.Text;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Formats;

/// <summary>Reads the measured curves of a file in any format, and takes the one that is wanted.</summary>
internal static class SaxsFile
{
    /// <summary>A chromatography run has a few thousand frames.</summary>
    public const int MaxCurves = 10_000;

    private const int MostListed = 12;

    /// <param name="number">Which of the file's curves, counted from 1; null if it is to have only one.</param>
    public static RawCurve Read(string path, FileScope scope, NoticeLog notices, int? number = null)
    {
        using PeekableStream stream = InputFile.Open(scope.Resolve(path));
        return Choose(CurvesIn(stream, path, scope, number is not null), number, path, notices);
    }

    /// <param name="name">The file as messages are to name it.</param>
    /// <param name="isChoosing">See <see cref="SaxsText.Read"/>.</param>
    public static List<CurveTable> CurvesIn(PeekableStream stream, string name, FileScope scope, bool isChoosing)
    {
        FileKind kind = FileKinds.Of(stream);
        List<CurveTable> curves = kind switch
        {
            FileKind.Text => SaxsText.Read(new TextInput(stream).Lines(), name, isChoosing),
            FileKind.SasCif => SasCif.Read(new TextInput(stream)),
            FileKind.CanSasXml => CanSasXml.Read(new TextInput(stream)),
            FileKind.Hdf5 => NxCanSas.Read(stream.Name, scope),
            _ => throw new InputException(
                name,
                null,
                $"This is {FileKinds.Describe(kind)}, not a SAXS curve.",
                "Check the order of the files, and give the curve as text, sasCIF, canSAS XML or NXcanSAS."),
        };
        RequireFew(curves.Count, name);
        return curves;
    }

    public static RawCurve Choose(List<CurveTable> curves, int? number, string file, NoticeLog notices)
    {
        if (number is null ? curves.Count > 1 : number < 1 || number > curves.Count)
        {
            throw new InputException(
                file,
                null,
                number is null ? $"It holds {List(curves)}." : $"It has no curve {number}, but {List(curves)}.",
                $"Choose one with {Mention.CurveNumber}.");
        }

        if (curves.Count > 1)
        {
            notices.Inform($"{file}: Curve {number} is taken of {List(curves)}. {Mention.CurveNumber} chooses.");
        }

        return curves[(number ?? 1) - 1].Clean(file, notices);
    }

    public static void RequireFew(int curves, string file)
    {
        if (curves > MaxCurves)
        {
            throw new LimitExceededException(file, $"It has over {MaxCurves} curves.", "Export one of them.");
        }
    }

    /// <summary>Writes three columns under a title, as ATSAS does, and names the unit.</summary>
    public static void Write(string path, SaxsCurve curve, string title) => AtomicFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine($"Sample description: {title.ReplaceLineEndings(" ")}");
        writer.WriteLine("Columns: q (1/A), intensity, error");
        foreach ((double q, double intensity, double error) in curve.Points)
        {
            writer.WriteLine(Invariant($"{q,15:0.000000e+00}{intensity,15:0.000000e+00}{error,15:0.000000e+00}"));
        }
    });

    private static string List(List<CurveTable> curves)
    {
        IEnumerable<string> first = curves.Take(MostListed)
            .Select((curve, i) => $"{i + 1} ({TableReader.Excerpt(curve.Label)}, {curve.Q.Length} points)");
        return $"{curves.Count} measured {(curves.Count == 1 ? "curve" : "curves")}: {string.Join(", ", first)}"
            + (curves.Count > MostListed ? " and more" : "");
    }
}
