using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>The STAR file by which <c>relion_refine --external_reconstruct</c> asks for one map.</summary>
internal sealed partial record ReconstructionRequest
{
    private const string Remedy = "Give the file that relion_refine --external_reconstruct wrote.";

    public required string RealPath { get; init; }

    public required string ImaginaryPath { get; init; }

    public required string WeightPath { get; init; }

    public required string ResultPath { get; init; }

    public required int BoxSize { get; init; }

    /// <summary>Twice the highest shell that the arrays fill in this iteration.</summary>
    public required int CurrentSize { get; init; }

    public required int Padding { get; init; }

    /// <summary>RELION's T.</summary>
    public required double Tau2Factor { get; init; }

    /// <summary>Stated from RELION 4.0.1 on, as is the diameter.</summary>
    public required double? PixelSizeAngstrom { get; init; }

    public required double? DiameterAngstrom { get; init; }

    /// <summary>For each shell, the signal's variance in a real or an imaginary part.</summary>
    public IReadOnlyList<double> Tau2 { get; private init; } = [];

    /// <summary>The start that the run's file names share, such as "run".</summary>
    public string? RunName { get; private init; }

    /// <summary>1 or 2; null for all particles.</summary>
    public int? HalfSet { get; private init; }

    /// <summary>The name of the table that the iteration before wrote; null for the final map.</summary>
    public string? LastParticlesName { get; private init; }

    public static ReconstructionRequest Read(string path, FileScope scope)
    {
        using StarReader star = StarReader.Open(path);
        ReconstructionRequest? request = null;
        List<double> tau2 = [];
        while (star.NextTable())
        {
            if (star.Has("rlnExtReconsWeight") && star.NextRow())
            {
                request = ReadGeneral(star, scope);
            }

            for (int column = star.Find("rlnReferenceTau2"); column != TableReader.Absent && star.NextRow();)
            {
                tau2.Add(star.Number(column));
            }
        }

        if (request is null || tau2.Count <= request.BoxSize / 2)
        {
            string lack = request is null ? "rlnExtReconsWeight" : "rlnReferenceTau2 for each shell";
            throw new InputException(path, null, $"It has no {lack}.", $"{Remedy} Outside a refinement, use fuse.");
        }

        Match name = FileName().Match(Path.GetFileName(path));
        return name.Groups["kind"].Value == "body"
            ? throw new InputException(
                path,
                null,
                "This is one body of a multi-body refinement, but a curve describes the whole.",
                "Refine it without the hook.")
            : request with
            {
                Tau2 = tau2,
                RunName = name.Success ? name.Groups["run"].Value : null,
                LastParticlesName = int.TryParse(name.Groups["iteration"].Value, null, out int iteration)
                    ? $"{name.Groups["run"]}{name.Groups["continued"]}_it{iteration - 1:D3}_data.star"
                    : null,
                HalfSet = name.Groups["half"].Success ? name.Groups["half"].Value[0] - '0' : null,
            };
    }

    private static ReconstructionRequest ReadGeneral(StarReader star, FileScope scope)
    {
        int box = star.Integer(Column("rlnOriginalImageSize"));
        double padding = star.Number(Column("rlnPaddingFactor"));
        if (star.Integer(Column("rlnReferenceDimensionality")) != 3 || padding is not (1 or 2) || box < 16
            || box > InputLimits.BoxSize)
        {
            throw star.Error(
                $"The hook serves 3D references with a box from 16 to {InputLimits.BoxSize} and a padding of 1 or 2.",
                "Refine these without it.");
        }

        return new ReconstructionRequest
        {
            RealPath = PathOf("rlnExtReconsDataReal"),
            ImaginaryPath = PathOf("rlnExtReconsDataImag"),
            WeightPath = PathOf("rlnExtReconsWeight"),
            ResultPath = PathOf("rlnExtReconsResult"),
            BoxSize = box,
            CurrentSize = Math.Clamp(star.Integer(Column("rlnCurrentImageSize")), 2, box),
            Padding = (int)padding,
            Tau2Factor = Positive("rlnTau2FudgeFactor") ?? 1,
            PixelSizeAngstrom = Positive("rlnPixelSize"),
            DiameterAngstrom = Positive("rlnParticleDiameter"),
        };

        int Column(string label) =>
            star.Has(label) ? star.Find(label) : throw star.Error($"There is no {label}.", Remedy);

        string PathOf(string label) => scope.Resolve(star.Text(Column(label)).ToString());

        double? Positive(string label) => star.Number(star.Find(label), 0) is > 0 and var value ? value : null;
    }

    [GeneratedRegex(@"^(?<run>.+?)(?<continued>_ct[0-9]+)?(_it(?<iteration>[0-9]{1,6}))?(_half(?<half>[12]))?"
        + @"_(?<kind>class|body)[0-9]+_external_reconstruct\.star$")]
    private static partial Regex FileName();
}
