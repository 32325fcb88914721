using System.Globalization;
using FusionBridge.Microscopy;

namespace FusionBridge.Formats;

/// <summary>A stack as a table names it, with the row that reaches furthest into it.</summary>
/// <param name="HighestImage">Counted from 1.</param>
/// <param name="IsNumbered">False for a name with no "@", which stands for a file of one image.</param>
internal readonly record struct StackName(string Path, int HighestImage, RowPlace Place, bool IsNumbered);

/// <summary>
/// Turns image names such as "000012@Extract/a.mrcs" into addresses, and lists the stacks that they name.
/// </summary>
internal sealed class StackNames
{
    private readonly List<StackName> _stacks = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _positions =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public IReadOnlyList<StackName> All => _stacks;

    public ImageAddress Add(TableReader table, int column)
    {
        ReadOnlySpan<char> name = table.Text(column);
        int at = name.IndexOf('@'), image = 1;

        // An "@" after a folder's name, as in /home/ann@lab/one.mrc, belongs to the path.
        bool isNumbered = at >= 0 && !name[..at].Contains('/');
        ReadOnlySpan<char> path = WithoutFormat(isNumbered ? name[(at + 1)..] : name);
        if (path.IsEmpty
            || (isNumbered && !int.TryParse(name[..at], NumberStyles.None, CultureInfo.InvariantCulture, out image))
            || image == 0)
        {
            throw table.Error(
                $"The image name \"{TableReader.Excerpt(name)}\" is not a number from 1, an \"@\" and a path.",
                "Write it as 000001@stack.mrcs; RELION counts images from 1.");
        }

        if (!_positions.TryGetValue(path, out int stack))
        {
            _stacks.Add(new StackName(path.ToString(), image, table.Place, isNumbered));
            _positions.Dictionary[_stacks[^1].Path] = stack = _stacks.Count - 1;
        }
        else if (_stacks[stack] is var known && (image > known.HighestImage || !isNumbered))
        {
            _stacks[stack] =
                new(known.Path, Math.Max(image, known.HighestImage), table.Place, known.IsNumbered && isNumbered);
        }

        return new ImageAddress(stack, image - 1);
    }

    /// <summary>RELION lets a suffix name the format of a file whose extension does not.</summary>
    public static ReadOnlySpan<char> WithoutFormat(ReadOnlySpan<char> path) =>
        path.LastIndexOf(':') is >= 0 and var colon && path[colon..] is ":mrcs" or ":mrc" or ":spi" or ":stk"
            ? path[..colon]
            : path;
}
