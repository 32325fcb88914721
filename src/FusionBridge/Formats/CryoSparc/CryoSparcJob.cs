namespace FusionBridge.Formats;

/// <summary>Finds the result in the folder of a cryoSPARC job.</summary>
internal static class CryoSparcJob
{
    /// <summary>What refinements and classifications call the output that has all their particles.</summary>
    private static readonly string[] MainOutputs = ["particles", "particles_all_classes"];

    /// <summary>The .csg or .cs file of all the job's particles; null if the folder has no particles.</summary>
    public static string? ResultIn(string folder, FileScope scope)
    {
        CryoSparcGroup[] groups =
            [.. InputFile.List(folder, "*.csg").Select(scope.Resolve).Select(Read).Where(g => g.Type == "particle")];
        CryoSparcName[] files = Array.FindAll(CryoSparcName.LatestIn(folder), file =>
            !file.IsPassthrough && Path.GetFileName(file.Path).Contains("particles", StringComparison.Ordinal));
        IEnumerable<IEnumerable<string>> likeliestFirst =
        [
            groups.Where(group => MainOutputs.Contains(group.Name)).Select(group => group.Path),
            files.Where(file => file.Path.EndsWith("_particles.cs", StringComparison.Ordinal) && !file.IsOfOneClass)
                .Select(file => file.Path),
            groups.Select(group => group.Path),
            files.Select(file => file.Path),
        ];
        return likeliestFirst.Select(paths => paths.ToArray()).FirstOrDefault(paths => paths.Length > 0) switch
        {
            null => null,
            [string only] => scope.Resolve(only),
            var several => throw new InputException(
                folder,
                null,
                $"It holds several sets of particles: {string.Join(", ", several.Take(20).Select(Path.GetFileName))}.",
                "Name one of these files."),
        };
    }

    private static CryoSparcGroup Read(string path)
    {
        using TextInput input = TextInput.Open(path);
        return CryoSparcGroup.Read(input);
    }
}
