namespace FusionBridge.Formats;

/// <summary>The labels, without "rln", that describe a microscope setting. The last three hold text.</summary>
internal enum OpticsLabel
{
    OpticsGroup,
    ImagePixelSize,
    DetectorPixelSize,
    Magnification,
    PixelSize,
    MicrographOriginalPixelSize,
    ImageSize,
    ImageDimensionality,
    Voltage,
    SphericalAberration,
    AmplitudeContrast,
    CtfDataAreCtfPremultiplied,
    CtfDataArePhaseFlipped,
    BeamTiltX,
    BeamTiltY,
    MagMat00,
    MagMat01,
    MagMat10,
    MagMat11,
    OddZernike,
    EvenZernike,
    MtfFileName,
}

/// <summary>
/// What one row says of the microscope. RELION 3.1 moved these columns from the particles to a table of their own, so
/// they are read from either, and a particle's own values win.
/// </summary>
internal sealed class OpticsRecord : IEquatable<OpticsRecord>
{
    private const int NumberCount = (int)OpticsLabel.OddZernike;
    private static readonly OpticsLabel[] AllLabels = Enum.GetValues<OpticsLabel>();
    private readonly double?[] _numbers = new double?[NumberCount];
    private readonly string?[] _texts = new string?[AllLabels.Length - NumberCount];

    public RowPlace Place { get; private set; }

    /// <summary>What a row of the optics table says of its particles' CTFs.</summary>
    public IReadOnlyList<(CtfLabel Label, float Value)> Ctf { get; private init; } = [];

    public double? PixelSizeAngstrom =>
        this[OpticsLabel.ImagePixelSize] ?? PixelSizeByMagnification ?? this[OpticsLabel.PixelSize];

    /// <summary>The detector's pixel is in micrometres.</summary>
    private double? PixelSizeByMagnification =>
        this[OpticsLabel.Magnification] is > 0 and var times ? 1e4 * this[OpticsLabel.DetectorPixelSize] / times : null;

    public double? this[OpticsLabel label] => _numbers[(int)label];

    /// <summary>Which of these columns a table has, and where.</summary>
    public static (OpticsLabel Label, int Column)[] ColumnsOf(TableReader table) =>
        [.. AllLabels.Select(label => (label, Column: table.Find($"rln{label}")))
            .Where(found => found.Column != TableReader.Absent)];

    public static List<OpticsRecord> ReadAll(TableReader table)
    {
        (OpticsLabel, int)[] columns = ColumnsOf(table);
        CtfLabel[] ctfLabels = CtfLabels.In(table);
        List<OpticsRecord> records = [];
        while (table.NextRow())
        {
            RequireRoom(records.Count, table.Source);
            (CtfLabel, float)[] ctf =
                [.. ctfLabels.Select(label => (label, (float)table.Number(table.Find($"rln{label}"))))];
            records.Add(new OpticsRecord { Ctf = ctf }.Fill(table, columns));
        }

        return records;
    }

    public static void RequireRoom(int groups, string? source)
    {
        if (groups >= InputLimits.OpticsGroups)
        {
            throw new LimitExceededException(
                source,
                $"It has more than {InputLimits.OpticsGroups} different optics settings.",
                "Let particles share their pixel size, voltage and beam tilt in groups.");
        }
    }

    public string? Text(OpticsLabel label) => _texts[(int)label - NumberCount];

    /// <summary>Takes the values of the table's current row.</summary>
    public OpticsRecord Fill(TableReader table, (OpticsLabel Label, int Column)[] columns)
    {
        Place = table.Place;
        foreach ((OpticsLabel label, int column) in columns)
        {
            if (label < OpticsLabel.OddZernike)
            {
                _numbers[(int)label] = table.Number(column);
            }
            else
            {
                ReadOnlySpan<char> text = table.Text(column);
                ref string? kept = ref _texts[(int)label - NumberCount];
                kept = text.SequenceEqual(kept) ? kept : text.ToString();
            }
        }

        return this;
    }

    /// <summary>These values, with the gaps filled from a row of the optics table.</summary>
    public OpticsRecord Over(OpticsRecord group)
    {
        var merged = new OpticsRecord { Place = group.Place };
        for (int i = 0; i < _numbers.Length; i++)
        {
            merged._numbers[i] = _numbers[i] ?? group._numbers[i];
        }

        for (int i = 0; i < _texts.Length; i++)
        {
            merged._texts[i] = _texts[i] ?? group._texts[i];
        }

        return merged;
    }

    public bool Equals(OpticsRecord? other) =>
        other is not null && _numbers.AsSpan().SequenceEqual(other._numbers)
            && _texts.AsSpan().SequenceEqual(other._texts);

    public override bool Equals(object? obj) => Equals(obj as OpticsRecord);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (double? number in _numbers)
        {
            hash.Add(number);
        }

        foreach (string? text in _texts)
        {
            hash.Add(text);
        }

        return hash.ToHashCode();
    }
}
