<ParallelMesh><Mesh>
<Nodes><![CDATA[
0 0 0
1 0 0
0 1 0
1 1 0
9 0 0
10 0 0
10 1 0
]]></Nodes>
<Cells><Connections Dimensions="2"><![CDATA[
3 0 1 3
3 0 3 2
3 4 5 6
]]></Connections></Cells>
</Mesh></ParallelMesh>
