<ParallelMesh><Mesh>
<Nodes><![CDATA[
0 0 0
1 0 0
0 1 0
0.2 0.2 0
]]></Nodes>
<Cells><Connections Dimensions="2"><![CDATA[
3 0 1 2
3 1 3 2
]]></Connections></Cells>
</Mesh></ParallelMesh>
