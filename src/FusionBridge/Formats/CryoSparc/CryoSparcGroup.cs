using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace FusionBridge.Formats;

/// <summary>A .csg file: one output of a cryoSPARC job, and the .cs file that holds each of its slots.</summary>
/// <param name="Type">Such as "particle" or "volume".</param>
/// <param name="Metafiles">By slot, such as "blob" or "alignments3D", and spelt as the file spells them.</param>
internal sealed record CryoSparcGroup(string Path, string Name, string Type, Dictionary<string, string> Metafiles)
{
    /// <summary>A group of a hundred classes takes about 15 kB, and its values lie three levels deep.</summary>
    private const int MaxCharacters = 1 << 20, MaxDepth = 32;

    private const string Remedy = "Give the .csg file as cryoSPARC wrote it, or the particles' .cs file.";

    public static bool Recognises(string start) => start.Contains("\nresults:", StringComparison.Ordinal)
        && start.Contains(" metafile:", StringComparison.Ordinal);

    public static CryoSparcGroup Read(TextInput input)
    {
        var group = new CryoSparcGroup(input.Name, "", "", []);
        foreach (string[] entry in Entries(input))
        {
            group = entry switch
            {
                ["group", "name", var name] => group with { Name = name },
                ["group", "type", var type] => group with { Type = type },
                _ => group,
            };
            if (entry is ["results", var slot, "metafile", var file])
            {
                group.Metafiles[slot] = file;
            }
        }

        return group.Metafiles.Count > 0
            ? group
            : throw new InputException(input.Name, null, "This cryoSPARC group names no metafile.", Remedy);
    }

    /// <summary>A name starts from the group's own folder after "&gt;", and else from the project's.</summary>
    public string Locate(string slot, FileScope scope)
    {
        string name = Metafiles[slot], folder = System.IO.Path.GetDirectoryName(Path)!;
        string[] tried = name.StartsWith('>')
            ? [System.IO.Path.Combine(folder, name[1..])]
            : [System.IO.Path.Combine(folder, "..", name), System.IO.Path.Combine(folder, name)];
        return tried.Select(scope.TryResolve).FirstOrDefault(File.Exists) ?? throw new MissingInputException(
            Path,
            null,
            $"The metafile {TableReader.Excerpt(name.TrimStart('>'))}, which holds {slot}, was not found.",
            "Keep the job's .cs files beside its .csg file.");
    }

    /// <summary>Each value after the keys that lead to it. Aliases are not expanded, and no tag is acted on.</summary>
    private static List<string[]> Entries(TextInput input)
    {
        var parser = new Parser(new StringReader(input.ReadToEnd(MaxCharacters)));
        List<string[]> entries = [];
        List<string> keys = [];
        string? key = null;
        try
        {
            while (parser.MoveNext())
            {
                switch (parser.Current)
                {
                    case MappingStart or SequenceStart when keys.Count == MaxDepth:
                        throw new LimitExceededException(input.Name, $"It nests over {MaxDepth} levels deep.", Remedy);
                    case MappingStart or SequenceStart:
                        keys.Add(key ?? "");
                        key = null;
                        break;
                    case MappingEnd or SequenceEnd:
                        keys.RemoveAt(keys.Count - 1);
                        key = null;
                        break;
                    case Scalar scalar when key is null:
                        key = scalar.Value;
                        break;
                    case Scalar or AnchorAlias:
                        entries.Add([.. keys.Skip(1), key ?? "", (parser.Current as Scalar)?.Value ?? ""]);
                        key = null;
                        break;
                }
            }

            return entries;
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            string? place = e is YamlException yaml ? $"line {yaml.Start.Line}" : null;
            throw new InputException(input.Name, place, "This cryoSPARC group is no valid YAML.", Remedy, e);
        }
    }
}
