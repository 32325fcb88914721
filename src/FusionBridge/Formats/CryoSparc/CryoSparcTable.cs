using System.Globalization;

namespace FusionBridge.Formats;

/// <summary>Shows a cryoSPARC dataset as a table of RELION's labels, in RELION's units.</summary>
internal sealed class CryoSparcTable : TableReader
{
    private const double Degrees = 180 / Math.PI;

    /// <summary>
    /// Higher-order aberrations. No published text relates their signs and axes to RELION's, so none is guessed.
    /// </summary>
    private static readonly string[] Aberrations =
        ["ctf/tilt_A", "ctf/shift_A", "ctf/trefoil_A", "ctf/tetra_A", "ctf/anisomag"];

    private readonly CryoSparcDataset _dataset;
    private readonly CryoSparcAlignments _alignments;
    private readonly List<string> _labels = [];
    private readonly List<Func<double>> _numbers = [];
    private readonly List<(string Field, Func<double> Value)> _aberrationTerms = [];
    private readonly SortedSet<string> _seenAberrations = new(StringComparer.Ordinal);
    private readonly List<Func<string>> _texts = [];
    private Alignment _alignment;

    public CryoSparcTable(CryoSparcDataset dataset)
    {
        (_dataset, _alignments) = (dataset, new CryoSparcAlignments(dataset));
        Map("rlnOpticsGroup", "ctf/exp_group_id");
        Map("rlnImagePixelSize", "blob/psize_A");
        Map("rlnImageSize", "blob/shape");
        Map("rlnVoltage", "ctf/accel_kv");
        Map("rlnSphericalAberration", "ctf/cs_mm");
        Map("rlnAmplitudeContrast", "ctf/amp_contrast");
        Map("rlnDefocusU", "ctf/df1_A");
        Map("rlnDefocusV", "ctf/df2_A");
        Map("rlnDefocusAngle", "ctf/df_angle_rad", Degrees);
        Map("rlnPhaseShift", "ctf/phase_shift_rad", Degrees);
        Map("rlnCtfBfactor", "ctf/bfactor");
        Map("rlnHelicalTubeID", "filament/filament_uid");
        if (_alignments.Any)
        {
            Add("rlnAngleRot", () => _alignment.Pose.RotDegrees);
            Add("rlnAngleTilt", () => _alignment.Pose.TiltDegrees);
            Add("rlnAnglePsi", () => _alignment.Pose.PsiDegrees);
            Add("rlnOriginXAngst", () => _alignment.Pose.ShiftXAngstrom);
            Add("rlnOriginYAngst", () => _alignment.Pose.ShiftYAngstrom);
            Add("rlnClassNumber", () => _alignment.ClassNumber);
            Add("rlnRandomSubset", () => _alignment.HalfSet);
        }

        if (dataset.Text("blob/path") is { } path && dataset.Number("blob/idx") is { } index)
        {
            _labels.Add("rlnImageName");
            _texts.Add(() =>
                string.Create(CultureInfo.InvariantCulture, $"{index() + 1}@{path().AsSpan().TrimStart('>')}"));
        }

        if (dataset.Id("sym_expand/src_uid") is { } source)
        {
            _labels.Add("rlnImageOriginalName");
            _texts.Add(() => string.Create(CultureInfo.InvariantCulture, $"{source()}@uid"));
        }

        _aberrationTerms.AddRange(Aberrations.SelectMany(field =>
            Enumerable.Range(0, dataset.Elements(field)).Select(element => (field, dataset.Number(field, element)!))));
    }

    public override string Source => _dataset.Path;

    public override IReadOnlyList<string> Labels => _labels;

    public override RowPlace Place => new("particle", _dataset.Row + 1);

    public static ParticleFile Read(
        CryoSparcDataset dataset, int? classNumber, NoticeLog notices, CancellationToken cancellation)
    {
        RequireParticles(dataset);
        var table = new CryoSparcTable(dataset);
        ParticleCatalog catalog = ParticleTable.Read(table, classNumber, imagesByRow: false, cancellation);
        if (table._seenAberrations.Count > 0)
        {
            notices.Warn(
                $"cryoSPARC's higher-order aberrations ({string.Join(", ", table._seenAberrations)}) are not applied, "
                + "so the finest detail is weaker than in its own map.");
        }

        if (CryoSparcAlignments.AreOfTwoJobs(dataset))
        {
            notices.Inform(
                "The file has the poses of a refinement and those of a classification, and does not tell which came "
                + "last. The refinement's are taken. For the classes, give the classification's folder.");
        }

        const string NoPoses = "neither this file nor a passthrough file beside it has alignments3D/pose";
        return new(table._alignments.Any ? catalog : catalog with { OrientationFault = NoPoses }, [.. dataset.Files])
        {
            IsFromCryoSparc = true,
        };
    }

    public override bool NextRow()
    {
        if (!_dataset.NextRow())
        {
            return false;
        }

        _alignment = _alignments.Any ? _alignments.Read() : default;
        foreach ((string field, Func<double> value) in _aberrationTerms)
        {
            if (value() != 0)
            {
                _seenAberrations.Add(field);
            }
        }

        return true;
    }

    public override ReadOnlySpan<char> Text(int column) =>
        column < _numbers.Count
            ? _numbers[column]().ToString(CultureInfo.InvariantCulture)
            : _texts[column - _numbers.Count]();

    protected override bool TryNumber(int column, out double value)
    {
        value = _numbers[column]();
        return true;
    }

    private static void RequireParticles(CryoSparcDataset dataset)
    {
        string[] slots = [.. dataset.FieldNames.Select(name => name.Split('/')[0])];
        string? other = slots.Contains("blob") || dataset.FieldNames.Any(CryoSparcAlignments.IsPose) ? null
            : slots.Contains("location") ? "picks that have not been extracted"
            : slots.Contains("micrograph_blob") || slots.Contains("movie_blob") ? "exposures"
            : slots.Contains("map") || slots.Contains("mask") ? "volumes"
            : null;
        if (other is not null)
        {
            throw new InputException(
                dataset.Path,
                null,
                $"This cryoSPARC file lists {other}.",
                "Give the particles of a 3D refinement, such as J24_005_particles.cs.");
        }
    }

    private void Map(string label, string field, double factor = 1)
    {
        if (_dataset.Number(field) is { } number)
        {
            Add(label, () => factor * number());
        }
    }

    private void Add(string label, Func<double> number)
    {
        _labels.Add(label);
        _numbers.Add(number);
    }
}
