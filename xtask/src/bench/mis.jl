# Runs MIS on one election, and prints its seconds and its seeds as JSON.
# Arguments: the peer's checkout, a file of users, a file of edges, and k. mis.rs writes the two files.

using SparseArrays

# The fields that the peer's algorithm reads. Its own loader needs further packages, and draws its own opinions.
struct Graph
    n::Int32
    s::Vector{Float64}  # opinions
    f::Vector{Float64}  # stubbornness
    d::Vector{Int32}  # how many each user listens to
    A::SparseMatrixCSC{Int8,Int32}  # a row for each listener
    _colval::Vector{Int32}
    _rowptr::Vector{Int32}
end

include(joinpath(ARGS[1], "alg", "mis.jl"))

read_pairs(type::Type, path::String)::Matrix = reshape(collect(reinterpret(type, read(path))), 2, :)

function main()::Nothing
    users, edges, k = read_pairs(Float64, ARGS[2]), read_pairs(Int32, ARGS[3]) .+ Int32(1), parse(Int, ARGS[4])
    count = size(users, 2)
    by_listener = sparse(edges[1, :], edges[2, :], ones(Int8, size(edges, 2)), count, count)
    matrix = sparse(transpose(by_listener))
    graph = Graph(count, users[1, :], users[2, :], diff(by_listener.colptr), matrix, by_listener.rowval, by_listener.colptr)
    # The first call compiles.
    maxInfluenceSeletor(graph, k)
    seeds, seconds = maxInfluenceSeletor(graph, k)
    println("{\"seconds\": $seconds, \"seeds\": [$(join(seeds .- 1, ", "))]}")
end

main()
