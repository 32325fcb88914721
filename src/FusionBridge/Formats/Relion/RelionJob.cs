using System.Globalization;
using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>What the folder of a Refine3D or Class3D job says of its result. What it does not say is null.</summary>
internal sealed partial record RelionJob(string ParticlesPath)
{
    public string? Symmetry { get; private init; }

    public double? DiameterAngstrom { get; private init; }

    /// <summary>As the job names it, from the project's folder.</summary>
    public string? MaskName { get; private init; }

    public (string First, string Second)? HalfMaps { get; private init; }

    public bool PhaseFlipped { get; private init; }

    /// <summary>A gold-standard refinement that has not written its final files.</summary>
    public bool IsUnfinished { get; private init; }

    /// <summary>The files of settings that were read.</summary>
    public IReadOnlyList<string> Files { get; private init; } = [];

    private string? ModelPath { get; init; }

    /// <param name="runName">The start of the file names, such as "run", where a folder may hold several runs.</param>
    public static RelionJob Read(string folder, FileScope scope, string? runName = null)
    {
        JobFile[] files = Array.FindAll(List(folder), file => runName is null || file.Root == runName);
        JobFile[] runs = [.. files.Where(file => file.Kind == "data")];
        if (runs.Select(file => file.Root).Distinct().ToArray() is [string first, string second, ..])
        {
            throw new InputException(
                folder,
                null,
                $"It holds several runs, such as {first} and {second}.",
                "Name the data.star file of one.");
        }

        // A final file has no iteration in its name. RELION 3 names a run continued from iteration 7 "run_ct7".
        JobFile data = runs.MaxBy(file => (file.Iteration is null, file.Iteration, file.Continuation))
            ?? throw new InputException(
                folder,
                null,
                "This folder has no run_data.star or run_itNNN_data.star.",
                "Give the folder of a Refine3D or Class3D job, or a STAR file.");
        string[] settingsFiles =
            [.. new[] { Latest("optimiser"), Latest("sampling"), Existing("job.star") }.OfType<string>()];
        Dictionary<string, string> settings = [];
        Array.ForEach(settingsFiles, file => ReadSettings(file, settings));
        string stem = data.Name[..^"data.star".Length];
        return new RelionJob(scope.Resolve(Path.Combine(folder, data.Name)))
        {
            Symmetry = Setting("rlnSymmetryGroup", "sym_name"),
            DiameterAngstrom = Positive(Setting("rlnParticleDiameter", "particle_diameter")),
            MaskName = Setting("rlnSolventMaskName", "fn_mask"),
            HalfMaps = (HalfMap(1), HalfMap(2)) is (string half1, string half2) ? (half1, half2) : null,
            PhaseFlipped = Setting("rlnCtfDataArePhaseFlipped", "ctf_phase_flipped") is "1" or "Yes",
            IsUnfinished = data.Iteration is not null && settings.GetValueOrDefault("rlnDoAutoRefine") == "1",
            Files = settingsFiles,
            ModelPath = Latest("model"),
        };

        string? HalfMap(int half) => Existing($"{stem}half{half}_class001_unfil.mrc");

        string? Existing(string? name)
        {
            string? path = name is null ? null : scope.Resolve(Path.Combine(folder, name));
            return File.Exists(path) ? path : null;
        }

        string? Latest(string kind) => Existing(
            files.Where(file => file.Kind == kind && file.Root == data.Root && !(file.Iteration > data.Iteration))
                .MaxBy(file => (file.Continuation == data.Continuation, file.Iteration ?? int.MaxValue))?.Name);

        // What relion_refine recorded wins over what the GUI was given, which further arguments may have changed.
        string? Setting(string label, string guiOption)
        {
            string? value = settings.GetValueOrDefault(label) ?? settings.GetValueOrDefault(guiOption);
            return value is "" or "None" ? null : value;
        }
    }

    /// <summary>The job whose folder a data.star file lies in, if there is a readable one.</summary>
    public static RelionJob? Around(string particlesPath, FileScope scope) =>
        FileName().Match(Path.GetFileName(particlesPath)) is { Success: true } name
            ? TryRead(Path.GetDirectoryName(particlesPath)!, scope, name.Groups["root"].Value)
            : null;

    public static RelionJob? TryRead(string folder, FileScope scope, string runName)
    {
        try
        {
            return Read(folder, scope, runName);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The pixel size of the job's references.</summary>
    public double? ReadModelPixelSize()
    {
        using StarReader? star = ModelPath is null ? null : StarReader.Open(ModelPath);
        return star is not null && star.NextTable() && star.Has("rlnPixelSize") && star.NextRow()
            ? star.Number(star.Find("rlnPixelSize"))
            : null;
    }

    private static JobFile[] List(string folder) =>
    [
        .. InputFile.List(folder, "*.star")
            .Select(path => FileName().Match(Path.GetFileName(path)))
            .Where(match => match.Success)
            .Select(match => new JobFile(
                match.Value,
                match.Groups["root"].Value,
                Number(match.Groups["ct"]),
                Number(match.Groups["it"]),
                match.Groups["kind"].Value)),
    ];

    private static double? Positive(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) && value is > 0 and < 1e9 ? value : null;

    private static int? Number(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : null;

    private static void ReadSettings(string path, Dictionary<string, string> settings)
    {
        using StarReader star = StarReader.Open(path);
        while (star.NextTable())
        {
            (int option, int value) = (star.Find("rlnJobOptionVariable"), star.Find("rlnJobOptionValue"));
            if (option != TableReader.Absent && value != TableReader.Absent)
            {
                while (star.NextRow())
                {
                    settings.TryAdd(star.Text(option).ToString(), star.Text(value).ToString());
                }
            }
            else if (star.NextRow())
            {
                foreach ((int column, string label) in star.Labels.Index())
                {
                    settings.TryAdd(label, star.Text(column).ToString());
                }
            }
        }
    }

    [GeneratedRegex(@"^(?<root>[^.].*?)(_ct(?<ct>[0-9]{1,6}))?(_it(?<it>[0-9]{1,6}))?"
        + @"(_half[12](?=_model))?_(?<kind>data|optimiser|sampling|model)\.star$")]
    private static partial Regex FileName();

    private sealed record JobFile(string Name, string Root, int? Continuation, int? Iteration, string Kind);
}
