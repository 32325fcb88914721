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

    public HalfMapRecipe Recipe { get; private init; } = new();

    /// <summary>Why the particles are not those of the last file by name; null if they are.</summary>
    public string? Choice { get; private init; }

    /// <summary>The files of settings that were read.</summary>
    public IReadOnlyList<string> Files { get; private init; } = [];

    /// <summary>The pixel size of the job's references.</summary>
    public double? ModelPixelSizeAngstrom { get; private init; }

    public static bool IsIn(string folder) => RunFile.In(folder).Any(file => file.Kind == "data");

    /// <param name="runName">The start of the file names, such as "run", where a folder may hold several runs.</param>
    public static RelionJob Read(string folder, FileScope scope, string? runName = null)
    {
        RunFile[] files = Array.FindAll(RunFile.In(folder), file => runName is null || file.Root == runName);
        RunFile[] tables = Array.FindAll(files, file => file.Kind == "data");
        RequireOneRun(tables, folder);
        Dictionary<string, string> gui = ReadSettings([Existing("job.star")]);
        RunFile last = NewestIteration.ByName(tables);
        RunFile data =
            NewestIteration.Among(tables, RefineCommand.IterationOf(gui.GetValueOrDefault("fn_cont")), Existing);
        string?[] runFiles = [Latest("optimiser"), Latest("sampling"), Latest("model")];
        Dictionary<string, string> recorded = ReadSettings(runFiles);
        return new RelionJob(scope.Resolve(Path.Combine(folder, data.Name)))
        {
            Symmetry = Setting("rlnSymmetryGroup", "sym_name"),
            DiameterAngstrom = Positive(Setting("rlnParticleDiameter", "particle_diameter")),
            MaskName = Setting("rlnSolventMaskName", "fn_mask"),
            HalfMaps = (HalfMap(1), HalfMap(2)) is (string half1, string half2) ? (half1, half2) : null,
            PhaseFlipped = Setting("rlnCtfDataArePhaseFlipped", "ctf_phase_flipped") is "1" or "Yes",
            IsUnfinished = data.Iteration is not null && recorded.GetValueOrDefault("rlnDoAutoRefine") == "1",
            Recipe = HalfMapRecipe.Of(Setting, RefineCommand.Read(runFiles[0])),
            Choice = data == last
                ? null
                : $"This job was continued: {data.Name} is newer than {last.Name}, which is left from before.",
            Files = [.. runFiles.Append(Existing("job.star")).OfType<string>()],
            ModelPixelSizeAngstrom = Positive(recorded.GetValueOrDefault("rlnPixelSize")),
        };

        string? HalfMap(int half) => Existing($"{data.Stem}half{half}_class001_unfil.mrc");

        string? Existing(string? name)
        {
            string? path = name is null ? null : scope.Resolve(Path.Combine(folder, name));
            return File.Exists(path) ? path : null;
        }

        string? Latest(string kind) => Existing(
            files.Where(file => file.Kind == kind && file.Root == data.Root && !(file.Iteration > data.Iteration))
                .MaxBy(file =>
                    (file.Continuation == data.Continuation, file.Iteration == data.Iteration, file.Iteration))?.Name);

        // What relion_refine recorded wins over what the GUI was given, which further arguments may have changed.
        string? Setting(string label, string guiOption)
        {
            string? value = recorded.GetValueOrDefault(label) ?? gui.GetValueOrDefault(guiOption);
            return value is "" or "None" ? null : value;
        }
    }

    /// <summary>The job whose folder a data.star file lies in, if there is a readable one.</summary>
    public static RelionJob? Around(string particlesPath, FileScope scope) =>
        RunFile.Parse(particlesPath) is { } file
            ? TryRead(Path.GetDirectoryName(particlesPath)!, scope, file.Root)
            : null;

    /// <summary>The job that wrote a half map, if that still lies in its folder under its name.</summary>
    public static RelionJob? OfHalfMap(string path, FileScope scope) =>
        HalfMapName().IsMatch(path) && Directory.Exists(Path.GetDirectoryName(path))
            ? Around(HalfMapName().Replace(path, "_data.star"), scope)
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

    private static void RequireOneRun(RunFile[] tables, string folder)
    {
        if (tables.Select(file => file.Root).Distinct().ToArray() is [string first, string second, ..])
        {
            throw new InputException(
                folder,
                null,
                $"It holds several runs, such as {first} and {second}.",
                "Name the data.star file of one.");
        }

        if (tables.Length == 0)
        {
            // Extraction, selection, polishing and CTF refinement leave their particles under these names.
            string? other = InputFile.List(folder, "*.star").Select(Path.GetFileName)
                .FirstOrDefault(name => name!.Contains("particles", StringComparison.Ordinal) || name == "shiny.star");
            throw new InputException(
                folder,
                null,
                "This folder has no run_data.star or run_itNNN_data.star, and no cryoSPARC particles.",
                other is null
                    ? "Give the folder of a 3D refinement or classification, or a STAR file."
                    : $"It is the folder of another step: name its {other}, or give the folder of a 3D refinement.");
        }
    }

    private static double? Positive(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) && value is > 0 and < 1e9 ? value : null;

    /// <summary>The first value of each label, and each option of the GUI.</summary>
    private static Dictionary<string, string> ReadSettings(string?[] paths)
    {
        Dictionary<string, string> settings = [];
        foreach (string path in paths.OfType<string>())
        {
            // A model file is long, and has its settings in its first table.
            using StarReader star = StarReader.Open(path);
            for (bool more = true; more && star.NextTable(); more = star.Block != "model_general")
            {
                AddSettings(star, settings);
            }
        }

        return settings;
    }

    private static void AddSettings(StarReader star, Dictionary<string, string> settings)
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

    [GeneratedRegex(@"_half[12]_class[0-9]{3}_unfil\.mrc$")]
    private static partial Regex HalfMapName();
}
